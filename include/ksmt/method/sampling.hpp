// Tries random values for a few variables. The search may be stuck on a Boolean case that is hard to refute, though
// another holds almost everywhere, as one side of a disequality often does.
#pragma once

#include "ksmt/method/concept.hpp"
#include "ksmt/support/compiled.hpp"

namespace ksmt::method {

class Sampling {
 public:
  static constexpr std::string_view name = "sampling";

  explicit Sampling(const Search& search);
  Step operator()(Effort& effort);

 private:
  class Work;
  std::shared_ptr<Work> work_;
};

}  // namespace ksmt::method

#ifndef KSMT_COMPILED
#include "ksmt/method/sampling.ipp"
#endif
