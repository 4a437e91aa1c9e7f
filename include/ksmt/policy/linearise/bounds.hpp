// Interval propagation: what the asserted bounds say of the terms above them, as lemmas.
#pragma once

#include "ksmt/policy/linearise/tools.hpp"

namespace ksmt {
namespace detail {

/// One pass over the variables, operands first. A bound that it finds counts at once, so it travels along a chain.
class BoundsPass {
 public:
  /// Unless it is `thorough`, it looks at the non-linear units alone.
  BoundsPass(const Search& search, bool thorough)
      : search_(search),

        thorough_(thorough),
        links_(search.atoms().reals()),
        found_(links_.size()) {}

  [[gnu::cold]] Lemmas run() && {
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

 private:
  /// A link is a short linear form of the input, which may bound each of the user's variables in it.
  [[gnu::cold]] void find_links() {
    sums_ = search_.input_sums();
    for (const Linear& sum : sums_) {
      for (const auto& entry : sum.entries()) {
        if (sum.entries().size() <= 4 && search_.is_input(entry.variable))
          links_[entry.variable.number()].push_back(&sum);
      }
    }
  }

  [[gnu::cold]] void bound(Variable x) {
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

  [[gnu::cold]] void follow_links(Variable x) {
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

  [[nodiscard, gnu::cold]] Interval bounds(const Linear& linear) const {
    Interval total = Interval::point(linear.constant());
    for (const auto& [x, factor] : linear.entries()) {
      total = total + factor * (found_[x.number()] ? *found_[x.number()] : search_.bounds(x));
    }
    return linear.entries().size() < 2 ? total : intersect(total, search_.bounds(linear));
  }

  /// Where the expressions are in the box, x is in the image.
  [[gnu::cold]] void tighten(Variable x, const Interval& exact, std::span<const Linear> expressions,
                             std::span<const Interval> box) {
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

  const Search& search_;

  bool thorough_;
  std::vector<Linear> sums_;
  std::vector<std::vector<const Linear*>> links_;  // by real variable
  std::vector<std::optional<Interval>> found_;     // by real variable
  Lemmas lemmas_;
};

}  // namespace detail

namespace linearise {

/// Carries the asserted bounds through the units when a check starts. If the check proves hard, it carries them through
/// `ite` and short linear constraints too, whose lemmas would burden an easy one. It has no other lemmas.
class Bounds {
 public:
  static constexpr bool automatic_proofs = true;

  Lemmas operator()(const Violation& /*conflict*/) const { return {}; }

  void on_check(const Search& /*search*/) {
    passes_left_ = passes;
    thorough_ = false;
    start_.reset();
  }

  [[gnu::cold]] Lemmas propagate(const Search& search) {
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

 private:
  static constexpr int passes = 2;
  static constexpr std::uint64_t patience = 10'000'000;

  /// At this level, the assumptions are all that has been decided.
  struct Start {
    std::uint64_t work;
    std::size_t level;
  };

  std::optional<Start> start_;
  int passes_left_ = 0;
  bool thorough_ = false;
};

}  // namespace linearise
}  // namespace ksmt
