// The work of `method::Boxes`.
#pragma once

#include "ksmt/method/boxes/boxes.hpp"

#include "ksmt/method/boxes/box_search.hpp"

namespace ksmt::method {

class Boxes::Work {
 public:
  explicit Work(const System& system) : search_(system) {}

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

KSMT_INLINE Boxes::Boxes(const System& system) : work_(std::make_shared<Work>(system)) {}

KSMT_INLINE Step Boxes::operator()(Effort& effort) { return (*work_)(effort); }

}  // namespace ksmt::method
