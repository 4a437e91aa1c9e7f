// Looks for a solution in floating point: damped least squares on the violated constraints, from ever new points.
#pragma once

#include "ksmt/method/concept.hpp"
#include "ksmt/support/compiled.hpp"

namespace ksmt::method {

class Descent {
 public:
  static constexpr std::string_view name = "descent";

  explicit Descent(const System& system);
  Step operator()(Effort& effort);

 private:
  class Work;
  std::shared_ptr<Work> work_;
};

}  // namespace ksmt::method

#ifndef KSMT_COMPILED
#include "ksmt/method/descent/descent.ipp"
#endif
