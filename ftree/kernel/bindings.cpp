// The one boundary between Python and the kernel. Long calls release the GIL.
#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include "probability.hpp"
#include "ranking.hpp"
#include "solutions.hpp"
#include "trials.hpp"

namespace nb = nanobind;
using namespace ftree;

namespace {

using Vector = nb::ndarray<const double, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using Matrix = nb::ndarray<const double, nb::ndim<2>, nb::c_contig, nb::device::cpu>;
using Integers = nb::ndarray<const std::uint32_t, nb::ndim<1>, nb::c_contig, nb::device::cpu>;
using Numbers = nb::ndarray<nb::numpy, double>;
using Unlocked = nb::call_guard<nb::gil_scoped_release>;

// Python's handle on a budget. The kernel's own references to it never touch Python.
struct BudgetHandle {
  BudgetPtr budget;
};

void answer_signals() {
  nb::gil_scoped_acquire locked;
  if (PyErr_CheckSignals() != 0) throw nb::python_error();
}

const double* sized(const Vector& vector, std::size_t size) {
  if (vector.size() != size) throw std::invalid_argument("an array has the wrong length");
  return vector.data();
}

const double* shaped(const Matrix& matrix, std::size_t rows, std::size_t columns) {
  if (matrix.shape(0) != rows || matrix.shape(1) != columns) {
    throw std::invalid_argument("an array has the wrong shape");
  }
  return matrix.data();
}

// A new array, filled by `fill` without the GIL.
template <class Fill>
Numbers computed(std::initializer_list<std::size_t> shape, Fill fill) {
  std::size_t size = 1;
  for (std::size_t extent : shape) size *= extent;
  double* data = new double[size + 1];
  nb::capsule owner(data, [](void* block) noexcept { delete[] static_cast<double*>(block); });
  {
    nb::gil_scoped_release unlocked;
    fill(data);
  }
  return Numbers(data, shape, owner);
}

template <class T>
nb::ndarray<nb::numpy, T> owned(std::vector<T> values) {
  values.reserve(1);
  auto* kept = new std::vector<T>(std::move(values));
  nb::capsule owner(kept, [](void* block) noexcept { delete static_cast<std::vector<T>*>(block); });
  return nb::ndarray<nb::numpy, T>(kept->data(), {kept->size()}, owner);
}

void bind_building(nb::module_& module) {
  nb::class_<BudgetHandle>(module, "Budget")
      .def("__init__",
           [](BudgetHandle* self, std::size_t bytes) {
             new (self) BudgetHandle{std::make_shared<Budget>(bytes, answer_signals)};
           })
      .def("allow_seconds",
           [](BudgetHandle& self, double seconds) { self.budget->allow_seconds(seconds); })
      .def("check", [](BudgetHandle& self) { self.budget->check(); })
      .def_prop_ro("used", [](const BudgetHandle& self) { return self.budget->used(); });

  nb::class_<FinishLine>(module, "FinishLine").def(nb::init<>()).def("stop", [](FinishLine& self) {
    self.work = 0;
  });

  nb::class_<Builder>(module, "Builder")
      .def("__init__",
           [](Builder* self, const std::vector<Edge>& inputs,
              const std::vector<std::uint32_t>& order, const std::vector<GateRow>& gates,
              const std::vector<Literal>& outputs, const BudgetHandle& handle) {
             new (self) Builder(inputs, order, gates, outputs, handle.budget);
           })
      .def("truncate", &Builder::truncate)
      .def_prop_ro("next_limit", &Builder::next_limit)
      .def("disconnect", &Builder::disconnect, Unlocked())
      .def("run", &Builder::run, Unlocked())
      .def_prop_ro("work", &Builder::work)
      .def_prop_ro("gates_done", &Builder::gates_done);

  nb::class_<Trials>(module, "Trials")
      .def("__init__",
           [](Trials* self, const std::vector<GateRow>& gates, Literal wanted, Literal unless,
              std::vector<double> probabilities, const BudgetHandle& handle) {
             new (self) Trials(gates, wanted, unless, std::move(probabilities), handle.budget);
           })
      .def_ro_static("ROUND", &Trials::kRound)
      .def("count", &Trials::count, Unlocked());
}

void bind_diagram(nb::module_& module) {
  nb::class_<Diagram>(module, "Diagram")
      .def("__init__",
           [](Diagram* self, std::uint32_t variables, const BudgetHandle& handle) {
             new (self) Diagram(variables, handle.budget);
           })
      .def("append", &Diagram::append, Unlocked())
      .def_prop_ro("size", &Diagram::size)
      .def("node",
           [](const Diagram& self, Edge edge) {
             self.require_root(edge);
             if (edge <= kTrue) throw std::invalid_argument("a constant has no node");
             return std::tuple(self.module_of(edge).items[self[edge].level], self.low(edge),
                               self.high(edge));
           })
      .def("coherent", &Diagram::coherent, Unlocked())
      .def("evaluate",
           [](const Diagram& self, const std::vector<Edge>& roots, Matrix q, Matrix p) {
             const std::size_t cases = q.shape(1);
             const std::size_t count = self.variables();
             return computed({roots.size(), cases}, [&](double* out) {
               evaluate(self, roots, shaped(q, count, cases), shaped(p, count, cases), cases, out);
             });
           })
      .def("slope",
           [](const Diagram& self, Edge root, Matrix q, Matrix p, Matrix rates) {
             const std::size_t count = self.variables(), cases = q.shape(1);
             return computed({cases}, [&](double* out) {
               slope(self, root, shaped(q, count, cases), shaped(p, count, cases),
                     shaped(rates, count, cases), cases, out);
             });
           })
      .def("condition",
           [](const Diagram& self, Edge root, Vector q, Vector p) {
             const std::size_t count = self.variables();
             return computed({count, 3}, [&](double* out) {
               condition(self, root, sized(q, count), sized(p, count), out);
             });
           })
      .def("likeliest",
           [](const Diagram& self, const std::vector<Edge>& edges, Vector weights) {
             return likeliest(self, edges, sized(weights, self.variables()));
           })
      .def("minimal_sets", &minimal_sets, Unlocked())
      .def("cut_set_difference", &cut_set_difference, Unlocked())
      .def("prime_implicants", &prime_implicants, Unlocked());
}

void bind_family(nb::module_& module) {
  nb::class_<Family>(module, "Family")
      .def("__init__",
           [](Family* self, std::uint32_t elements, Edge root, Integers flat,
              const BudgetHandle& handle) {
             Array<Node> nodes(1, Node{kBottom, kFalse, kFalse}, handle.budget);
             const auto require = [&](Edge edge) {
               if ((edge >> 1) >= nodes.size()) throw std::invalid_argument("no such node");
               return edge;
             };
             for (std::size_t i = 0; i + 2 < flat.size(); i += 3) {
               if (flat(i) >= elements) require(flat(i) - elements);
               nodes.push_back({flat(i), require(flat(i + 1)), require(flat(i + 2))});
             }
             require(root);
             new (self) Family(elements, std::move(nodes), root, handle.budget);
           })
      .def_prop_ro("size", &Family::size)
      .def("count_by_order", &Family::count_by_order, Unlocked())
      .def("support", &Family::support)
      .def("nodes",
           [](const Family& self) {
             std::vector<std::uint32_t> flat;
             for (Edge edge = 2; edge < self.size() * 2; edge += 2) {
               flat.insert(flat.end(), {self[edge].level, self[edge].low, self[edge].high});
             }
             return std::pair(self.root(), owned(std::move(flat)));
           })
      .def("total",
           [](const Family& self, Vector weights) {
             nb::gil_scoped_release unlocked;
             return self.total(sized(weights, self.elements()));
           })
      .def("total_touching",
           [](const Family& self, Vector weights, const std::vector<Element>& group) {
             nb::gil_scoped_release unlocked;
             return self.total_touching(sized(weights, self.elements()), group);
           })
      .def("total_by_element",
           [](const Family& self, Vector weights) {
             return computed({self.elements()}, [&](double* out) {
               self.total_by_element(sized(weights, self.elements()), out);
             });
           })
      .def("up_to_order",
           [](const Family& self, Cost order) {
             nb::gil_scoped_release unlocked;
             return truncate(self, std::vector<Cost>(self.elements(), 1), order);
           })
      .def("at_least", [](const Family& self, Vector weights, double cutoff) {
        nb::gil_scoped_release unlocked;
        const ProbabilityCosts costs(sized(weights, self.elements()), self.elements());
        return truncate(self, costs.of_element, costs.limit(cutoff));
      });

  nb::class_<Ranking>(module, "Ranking")
      .def(
          "__init__",
          [](Ranking* self, const Family& family, Vector weights) {
            const double* data = sized(weights, family.elements());
            new (self) Ranking(family, {data, data + family.elements()});
          },
          nb::keep_alive<1, 2>())
      .def("next", [](Ranking& self) {
        Batch batch;
        {
          nb::gil_scoped_release unlocked;
          batch = self.next();
        }
        return std::tuple(owned(std::move(batch.elements)), owned(std::move(batch.ends)),
                          owned(std::move(batch.probabilities)));
      });
}

}  // namespace

NB_MODULE(_core, module) {
  // A result that a program still holds at exit is no leak.
  nb::set_leak_warnings(false);
  nb::exception<OutOfMemory>(module, "OutOfMemory");
  nb::exception<OutOfTime>(module, "OutOfTime");
  bind_building(module);
  bind_diagram(module);
  bind_family(module);
}
