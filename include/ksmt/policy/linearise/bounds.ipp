// The definitions for bounds.hpp.
#pragma once

#include "ksmt/policy/linearise/bounds.hpp"

#include "ksmt/support/compiled.hpp"

namespace ksmt::detail {

KSMT_INLINE BoundsPass::BoundsPass(const Search& search, bool thorough)
    : search_(search),

      thorough_(thorough),
      links_(search.atoms().reals()),
      found_(links_.size()) {}

[[gnu::cold]] KSMT_INLINE Lemmas BoundsPass::run() && {
  if (thorough_) find_links();
  std::vector<bool> met(found_.size());
  std::vector<std::pair<Variable, bool>> stack;  // with whether its sources are done
  for (std::size_t i = found_.size(); i-- > 0;) stack.emplace_back(Variable::real(i), false);
  while (!stack.empty()) {
    const auto [x, is_ready] = stack.back();
    stack.pop_back();
    search_.effort().spend(2);
    if (is_ready) bound(x);
    if (met[x.number()]) continue;
    met[x.number()] = true;
    stack.emplace_back(x, true);
    const auto push = [&](const Linear& source) {
      for (const auto& entry : source.entries()) stack.emplace_back(entry.variable, false);
    };
    for (const Linear& operand : search_.operands(x)) push(operand);
    for (const Linear* link : links_[x.number()]) push(*link);
  }
  return std::move(lemmas_);
}

[[gnu::cold]] KSMT_INLINE void BoundsPass::find_links() {
  sums_ = search_.input_sums();
  for (const Linear& sum : sums_) {
    for (const auto& entry : sum.entries()) {
      if (sum.entries().size() <= 4 && search_.is_input(entry.variable))
        links_[entry.variable.number()].push_back(&sum);
    }
  }
}

[[gnu::cold]] KSMT_INLINE void BoundsPass::bound(Variable x) {
  if (search_.is_input(x)) return follow_links(x);
  const Unit* unit = search_.unit_of(x);
  if (unit == nullptr && !thorough_) return;
  search_.effort().spend(60);
  std::vector<Interval> box;
  for (const Linear& operand : search_.operands(x)) {
    if (box.emplace_back(bounds(operand)).empty()) return;
  }
  tighten(x, unit != nullptr ? unit->enclose(box, 64) : hull(box.front(), box.back()), search_.operands(x), box);
}

[[gnu::cold]] KSMT_INLINE void BoundsPass::follow_links(Variable x) {
  for (const Linear* link : links_[x.number()]) {
    search_.effort().spend(60);
    const Linear& form = *link;
    const Rational factor = form.coefficient(x);
    const std::array<Linear, 2> parts{form, form - factor * x};
    const std::array<Interval, 2> box{search_.bounds(form), bounds(parts[1])};
    if (box[0].empty() || box[1].empty()) continue;
    tighten(x, (1 / factor) * (box[0] - box[1]), parts, box);
  }
}

[[gnu::cold]] KSMT_INLINE Interval BoundsPass::bounds(const Linear& linear) const {
  Interval total = Interval::point(linear.constant());
  for (const auto& [x, factor] : linear.entries()) {
    total = total + factor * (found_[x.number()] ? *found_[x.number()] : search_.bounds(x));
  }
  return linear.entries().size() < 2 ? total : intersect(total, search_.bounds(linear));
}

[[gnu::cold]] KSMT_INLINE void BoundsPass::tighten(Variable x, const Interval& exact,
                                                   std::span<const Linear> expressions, std::span<const Interval> box) {
  const Interval known = bounds(x);
  const Interval image = rounded(exact, 16);
  const Rational gain = image.bounded() ? image.width() / 16 : 0;
  const auto is_tighter = [&](const Bound& end, const Bound& old, int side) {
    return end.finite && end.value.bits() < 100 && (!old.finite || side * (end.value - old.value) > gain);
  };
  const Interval gained(is_tighter(image.lower, known.lower, 1) ? image.lower : Bound(),
                        is_tighter(image.upper, known.upper, -1) ? image.upper : Bound());
  for (Constraint& end : within(x, gained)) {
    lemmas_.push_back(implies(region(expressions, box), std::move(end)));

    found_[x.number()] = intersect(known, gained);
  }
}

}  // namespace ksmt::detail

namespace ksmt::linearise {

KSMT_INLINE void Bounds::on_check(const Search& /*search*/) {
  passes_left_ = passes;
  thorough_ = false;
  start_.reset();
}

[[gnu::cold]] KSMT_INLINE Lemmas Bounds::propagate(const Search& search) {
  if (!start_) start_ = {search.work(), search.level()};
  if (!thorough_ && search.level() <= start_->level && search.work() - start_->work > patience) {
    thorough_ = true;
    passes_left_ = passes;
  }
  if (passes_left_ == 0 || search.units().empty()) return {};
  Lemmas lemmas = detail::BoundsPass(search, thorough_).run();
  passes_left_ = lemmas.empty() ? 0 : passes_left_ - 1;
  return lemmas;
}

}  // namespace ksmt::linearise
