cmake_minimum_required(VERSION 3.18...3.30)
project(ftree_kernel LANGUAGES CXX)

option(FTREE_SANITIZE "Build with AddressSanitizer and UBSan" OFF)

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)

find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(_core NOMINSIZE
  bdd.cpp bindings.cpp builder.cpp conditioning.cpp diagram.cpp family.cpp truncation.cpp
  network.cpp nodes.cpp probability.cpp ranking.cpp solutions.cpp trials.cpp)

if(NOT MSVC)
  # Fused multiply-add would make the last bit of a result depend on the processor.
  target_compile_options(_core PRIVATE -Wall -Wextra -ffp-contract=off)
endif()

if(FTREE_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_compile_options(_core PRIVATE ${sanitizers} -O1 -g -fno-omit-frame-pointer)
  target_compile_definitions(_core PRIVATE _GLIBCXX_ASSERTIONS)
  target_link_options(_core PRIVATE ${sanitizers})
endif()

install(TARGETS _core LIBRARY DESTINATION ftree/kernel)
