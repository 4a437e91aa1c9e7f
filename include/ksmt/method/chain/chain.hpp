// Refutes a chain of equations, such as an unrolled loop, link by link. Solved away, they give terms of ever higher
// degree; but one link often keeps a bound, and the last few links often contradict the goal.
#pragma once

#include "ksmt/method/concept.hpp"
#include "ksmt/support/compiled.hpp"

namespace ksmt::method {

class Chain {
 public:
  static constexpr std::string_view name = "chain";

  explicit Chain(const System& system);
  Step operator()(Effort& effort);

 private:
  class Work;
  std::shared_ptr<Work> work_;
};

}  // namespace ksmt::method

#ifndef KSMT_COMPILED
#include "ksmt/method/chain/chain.ipp"
#endif
