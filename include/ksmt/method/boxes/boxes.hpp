// Refutes a system by branch and prune, with arguments on signs and slopes where its constraints touch.
#pragma once

#include "ksmt/method/concept.hpp"
#include "ksmt/support/compiled.hpp"

namespace ksmt::method {

class Boxes {
 public:
  static constexpr std::string_view name = "boxes";

  explicit Boxes(const System& system);
  Step operator()(Effort& effort);

 private:
  class Work;
  std::shared_ptr<Work> work_;
};

}  // namespace ksmt::method

#ifndef KSMT_COMPILED
#include "ksmt/method/boxes/boxes.ipp"
#endif
