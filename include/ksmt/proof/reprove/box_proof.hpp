// Branch and prune, in the rules of certificates. Doubles say where to cut and how to close a box, and the checker
// then does it. Narrowing a box is cutting off a slab that can be closed.
#pragma once

#include "ksmt/method/boxes/pruner.hpp"
#include "ksmt/method/boxes/splitting.hpp"
#include "ksmt/method/signs/touching.hpp"
#include "ksmt/proof/reprove/sign_proof.hpp"

namespace ksmt::detail::proof {

class BoxProof {
 public:
  /// The checker knows the system's constraints, and its bounds as those of the variables.
  BoxProof(LinearProver& linear_prover, Branch branch, const System& system)
      : linear_(linear_prover),
        writer_(linear_prover.writer()),
        branch_(std::move(branch)),
        problem_(system, false),
        pruner_(problem_),
        exact_(problem_) {
    exact_.keep_arguments();
  }

  [[gnu::cold]] bool refute() {
    std::vector<Tape::Index> all;
    for (Tape::Index k = 0; k < problem_.tape().outputs(); ++k) {
      const auto& [term, relation, index] = problem_.condition(k);
      const Term nested = linear_.nested(term);
      linear_.show_inside(nested, branch_);
      const bool restated = same(nested, term) || writer_.suppose(!compared(nested, relation), [&, term = term] {
        return linear_.by_proportion(term, {nested});
      });
      terms_.push_back(restated ? nested : term);
      all.push_back(k);
    }
    return refute(problem_.bounds(), all, 0);
  }

 private:
  using Conditions = std::vector<Tape::Index>;

  static constexpr int deepest = 300;

  static Region region_of(const ExactBox& box, const Conditions& open) {
    Region region{{}, open};
    for (const Interval& x : box) region.box.push_back(FloatInterval::of(x));
    return region;
  }

  /// Refutes the part of the box where a variable is in a half-line, and leaves the rest.
  bool cut_off(ExactBox& box, std::size_t i, const Interval& part,
               const std::function<bool(const ExactBox&)>& argument) {
    ExactBox inside = box;
    inside[i] = intersect(box[i], part);
    if (!writer_.suppose(ends_of(problem_.variables()[i], part)[0], [&] { return argument(inside); })) return false;
    const Bound& end = part.lower.finite ? part.lower : part.upper;
    (part.lower.finite ? box[i].upper : box[i].lower) = Bound::at(end.value, !end.open);
    return true;
  }

  bool refute(ExactBox box, Conditions open, int depth) {
    for (; depth < deepest && writer_.has_time(); ++depth) {
      for (std::size_t i = 0; i < box.size(); ++i) {
        if (!problem_.variables()[i].is_integer()) continue;
        if ((box[i] = integers_in(box[i])).empty()) return writer_.say(Line("enclose", {problem_.variables()[i]}));
      }
      Region region = region_of(box, open);
      if (close(pruner_.contradiction(region))) return true;
      pruner_.survey(region);
      open = region.open;
      const std::optional<std::size_t> i = variable_to_split(box);
      const bool is_fine = !i || !can_split(FloatInterval::of(box[*i]));
      if (!is_fine && narrow(box, region)) continue;
      if ((!i || is_exact_due(depth, is_fine)) && by_signs(box, open)) return true;
      if (is_fine && close_precisely(open, i ? 512 : limits::precision)) return true;
      if (!i || open.empty()) return false;
      const Rational at = split_point_of(box[*i]);
      const Interval first = at.sign() < 0 ? Interval::at_least(at) : Interval::at_most(at);  // the part nearer to zero
      if (!cut_off(box, *i, first, [&](const ExactBox& part) { return refute(part, open, depth + 1); })) return false;
    }
    return false;
  }

  bool close(const Relaxation::Weights& weights) {
    if (weights.size() == 1 && writer_.say(Line("enclose", {terms_[weights[0].first]}))) return true;
    Line line("taylor");
    for (const auto& [k, weight] : weights) {
      line << "(" << rounded(Bound::at(exact(weight)), 1, 24).value.to_string() << terms_[k] << ")";
    }
    return !weights.empty() && writer_.say(line);
  }

  bool close_precisely(const Conditions& open, int bits) {
    return writer_.attempt([&] {
      return writer_.say(Line("precision") << std::to_string(bits)) &&
             std::any_of(open.begin(), open.end(), [&](Tape::Index k) {
               return close({{k, 1}});
             });
    });
  }

  /// Cuts off the slabs that the narrowed region has lost, where that gains much.
  bool narrow(ExactBox& box, const Region& narrowed) {
    bool gained = false;
    for (std::size_t i = 0; i < box.size(); ++i) {
      for (const int side : {1, -1}) {  // mirrored, so that the end to move is the lower one
        const FloatInterval old = side * FloatInterval::of(box[i]);
        const FloatInterval kept = side * narrowed.box[i];
        const bool gains =
            old.lower == -infinity ? std::abs(kept.lower) < 1e100 : kept.lower - old.lower > 0.3 * old.width();
        if (!gains || !can_split(old)) continue;
        const double size = std::abs(kept.lower);
        const double margin =
            kept.bounded() ? kept.width() / 16 + (old.bounded() ? old.width() : size) * 0x1p-24 : size / 16;
        const Rational at =
            smallest_dyadic(Interval::closed(exact(kept.lower - margin), exact(kept.lower + size * 1e-14 + 1e-200)));
        const Interval slab = side * Interval::below(at);
        ExactBox lost = box;
        if ((lost[i] = intersect(box[i], slab)).empty() || lost[i] == box[i]) continue;
        const Relaxation::Weights weights = pruner_.contradiction(region_of(lost, narrowed.open));
        if (!weights.empty() && cut_off(box, i, slab, [&](const ExactBox& /*part*/) { return close(weights); }))
          gained = true;
      }
    }
    return gained;
  }

  [[nodiscard]] std::optional<std::size_t> variable_to_split(const ExactBox& box) const {
    std::optional<std::size_t> chosen;
    std::pair<double, double> best(-1, 0);
    for (std::size_t i = 0; i < box.size(); ++i) {
      const FloatInterval x = FloatInterval::of(box[i]);
      const std::pair rank(pruner_.score(i), squeezed_width(x));
      if (box[i].is_point() || rank.first < 0 || rank <= best || (!x.bounded() && !can_split(x))) continue;
      best = rank;
      chosen = i;
    }
    return chosen;
  }

  static Rational split_point_of(const Interval& x) {
    const FloatInterval rough = FloatInterval::of(x);
    const Rational at = can_split(rough) ? exact(split_point(rough)) : x.midpoint();
    const Rational reach = (x.bounded() ? std::min(x.width(), abs(at) + 1) : abs(at)) / 8;
    return smallest_dyadic(intersect(interior(x), Interval::closed(at - reach, at + reach)));
  }

  /// The sign prover gets a share of the work, which falls while it fails.
  bool is_exact_due(int depth, bool is_fine) const {
    return writer_.effort().work() >= exact_due_at_ || (is_fine && depth % 8 == 0) || depth % 32 == 31;
  }

  bool by_signs(const ExactBox& box, const Conditions& open) {
    const std::uint64_t start = writer_.effort().work();
    const bool done = exact_.refutes(box, open) && writer_.attempt([&] { return cover(box); });
    failures_ = done ? 0 : std::min<std::uint64_t>(failures_ + 1, 16);
    exact_due_at_ = writer_.effort().work() + failures_ * (writer_.effort().work() - start);
    return done;
  }

  /// Cuts the box until each part has an argument. Those of later attempts come last.
  bool cover(const ExactBox& box) {
    for (auto closure = exact_.closures().rbegin(); closure != exact_.closures().rend(); ++closure) {
      const auto meets = [](const Interval& a, const Interval& b) { return !intersect(a, b).empty(); };
      if (!std::equal(box.begin(), box.end(), closure->box.begin(), meets)) continue;
      ExactBox rest = box;
      for (std::size_t i = 0; i < box.size(); ++i) {
        const auto& [lower, upper] = closure->box[i];
        const auto recur = [&](const ExactBox& part) { return cover(part); };
        if (tighter(lower, rest[i].lower, 1) && !cut_off(rest, i, {{}, Bound::at(lower.value, !lower.open)}, recur))
          return false;
        if (tighter(upper, rest[i].upper, -1) && !cut_off(rest, i, {Bound::at(upper.value, !upper.open), {}}, recur))
          return false;
      }
      return SignProof(linear_, branch_).show(closure->argument) &&
             writer_.say(Line("enclose", {closure->argument.term}));
    }
    return false;
  }

  LinearProver& linear_;
  StepWriter& writer_;
  Branch branch_;
  BoxProblem problem_;
  Pruner pruner_;
  TouchingProver exact_;
  std::vector<Term> terms_;  // of the conditions, as the checker encloses them best
  std::uint64_t exact_due_at_ = 0;
  std::uint64_t failures_ = 0;
};

}  // namespace ksmt::detail::proof
