// Looks for bounded integers that must differ, by branch and prune on the comparisons that are asserted outright. The
// search gives each disequality a direction, and so would go through every order of the variables.
#pragma once

#include "ksmt/method/concept.hpp"
#include "ksmt/support/compiled.hpp"

namespace ksmt::method {

class Enumeration {
 public:
  static constexpr std::string_view name = "enumeration";

  explicit Enumeration(const Search& search);
  Step operator()(Effort& effort);

 private:
  class Work;
  std::shared_ptr<Work> work_;
};

}  // namespace ksmt::method

#ifndef KSMT_COMPILED
#include "ksmt/method/enumeration.ipp"
#endif
