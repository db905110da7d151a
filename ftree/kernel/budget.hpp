// The memory and time that one analysis may spend, and arrays that are charged to it.
#pragma once

#include <atomic>
#include <chrono>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <memory>
#include <new>
#include <stdexcept>
#include <vector>

#if defined(__linux__)
#include <sys/mman.h>
#endif

namespace ftree {

// Its text is a code for the limit that was reached. engines/boolean/limits.py words each code.
struct OutOfMemory : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct OutOfTime : std::runtime_error {
  using std::runtime_error::runtime_error;
};

inline void prefetch([[maybe_unused]] const void* address) {
#if defined(__GNUC__)
  __builtin_prefetch(address);
#endif
}

class Budget {
 public:
  using Clock = std::chrono::steady_clock;

  // `poll` runs about ten times a second during long work, and may throw to end it.
  explicit Budget(std::size_t bytes, void (*poll)() = nullptr) : limit_(bytes), poll_(poll) {}

  // Sets the deadline, counted from now. Infinity lifts it; zero stops all running work.
  void allow_seconds(double seconds) { deadline_ = now() + seconds; }

  void check() {
    const double time = now();
    if (time >= deadline_) throw OutOfTime("time limit");
    static thread_local double polled = 0;
    if (poll_ && time - polled > 0.1) {
      polled = time;
      poll_();
    }
  }

  // For inner loops, which cannot afford to read the clock at every step.
  void check_at(std::size_t step) {
    if ((step & 0x3fff) == 0x3fff) check();
  }

  void charge(std::size_t bytes) {
    if (used_.fetch_add(bytes) + bytes > limit_) {
      used_ -= bytes;
      throw OutOfMemory("budget");
    }
  }

  void refund(std::size_t bytes) { used_ -= bytes; }
  std::size_t used() const { return used_; }

 private:
  static double now() {
    return std::chrono::duration<double>(Clock::now().time_since_epoch()).count();
  }

  std::size_t limit_;
  void (*poll_)();
  std::atomic<std::size_t> used_{0};
  std::atomic<double> deadline_{std::numeric_limits<double>::infinity()};
};

using BudgetPtr = std::shared_ptr<Budget>;

// An allocator that charges a budget. Large blocks ask for huge pages, because diagram work is
// random access and would otherwise miss the TLB at nearly every step.
template <class T>
struct Metered {
  using value_type = T;
  using propagate_on_container_move_assignment = std::true_type;
  using propagate_on_container_swap = std::true_type;

  Metered(const BudgetPtr& owner) : budget(owner) {}
  Metered(const Metered& other) : budget(other.budget) {}
  Metered& operator=(const Metered&) = default;
  template <class U>
  Metered(const Metered<U>& other) : budget(other.budget) {}

  T* allocate(std::size_t count) {
    const std::size_t bytes = count * sizeof(T);
    budget->charge(bytes);
    void* block = obtain(bytes);
    if (!block) {
      budget->refund(bytes);
      throw OutOfMemory("system-memory");
    }
    return static_cast<T*>(block);
  }

  void deallocate(T* block, std::size_t count) noexcept {
    const std::size_t bytes = count * sizeof(T);
    budget->refund(bytes);
#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__)
    if (bytes >= kHugePage) {
      munmap(block, whole_pages(bytes));
      return;
    }
#endif
    ::operator delete(block);
  }

  template <class U>
  bool operator==(const Metered<U>& other) const {
    return budget == other.budget;
  }
  template <class U>
  bool operator!=(const Metered<U>& other) const {
    return budget != other.budget;
  }

  BudgetPtr budget;

 private:
  static constexpr std::size_t kHugePage = std::size_t{2} << 20;

  static std::size_t whole_pages(std::size_t bytes) {
    return (bytes + kHugePage - 1) & ~(kHugePage - 1);
  }

  static void* obtain(std::size_t bytes) {
#if defined(__linux__) && !defined(__SANITIZE_ADDRESS__)
    if (bytes >= kHugePage) {
      void* block = mmap(nullptr, whole_pages(bytes), PROT_READ | PROT_WRITE,
                         MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
      if (block == MAP_FAILED) return nullptr;
      madvise(block, whole_pages(bytes), MADV_HUGEPAGE);
      return block;
    }
#endif
    return ::operator new(bytes, std::nothrow);
  }
};

template <class T>
using Array = std::vector<T, Metered<T>>;

}  // namespace ftree
