// Refutes a system by branch and prune, with arguments on signs and slopes where its constraints touch.
#pragma once

#include "ksmt/method/boxes/box_search.hpp"

namespace ksmt::method {

class Boxes {
 public:
  static constexpr std::string_view name = "boxes";

  explicit Boxes(const System& system) : search_(system) {}

  Step operator()(Effort& effort) {
    using enum detail::Progress;
    while (progress_ == going && !effort.spent()) {
      progress_ = search_.step();
      if (std::optional<std::vector<Rational>> point = search_.take_suspect()) return Step::near(*std::move(point));
    }
    if (progress_ == refuted) return detail::refuted_by(search_.premises());
    return progress_ == going ? Step::going() : Step::gave_up();
  }

 private:
  detail::BoxSearch search_;
  detail::Progress progress_ = detail::Progress::going;
};

}  // namespace ksmt::method
