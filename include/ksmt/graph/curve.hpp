// Encloses a function of one argument between two parallel lines. Its graph lies in a tube round a polygon, whose
// corners are at dyadic numbers: so the same few cells serve all nodes and many boxes, and evaluating the function is
// rare.
#pragma once

#include <deque>

#include "ksmt/function/tape_run.hpp"
#include "ksmt/support/random.hpp"

namespace ksmt::detail::graph {

/// Whether an application has a specified value all over the box.
inline bool is_inside(const Symbol& f, FloatBox box) {
  return f.is_total() || is_smooth(f, box) || inside_domain(f, to_intervals(box), double_bits) == true;
}

/// With each (p u + q) / (r u + s) as a number plus one over the same divisor: intervals are exact where u occurs once.
inline Term with_fewer_occurrences(Term root) {
  const auto parts = [](Term t) {  // the factor, the term and the shift
    const bool is_shifted = t.kind() == Kind::sum && t.size() == 2 && is_constant(t.child(1));
    const Term u = is_shifted ? t.term(0) : t;
    const bool is_scaled = u.kind() == Kind::product && u.size() == 2 && is_constant(u.child(0));
    return std::tuple(is_scaled ? u.child(0).value() : 1, is_scaled ? u.term(1) : u,
                      is_shifted ? t.child(1).value() : 0);
  };
  Images images;
  walk(root, [&](Expression e) {
    if (builtin_of(e) != Builtin::divide) return;
    const auto [p, u, q] = parts(e.term(0));
    const auto [r, v, s] = parts(e.term(1));
    if (!same(u, v) || r.is_zero() || is_constant(u)) return;
    images.emplace(e, p / r + (q - p * s / r) / transform(root.context(), e.child(1), images).as_term());
  });
  return transform(root.context(), root, images).as_term();
}

/// Read-only once it is made.
struct Curve {
  [[gnu::cold]] Curve(Term term, Term x, Effort& effort) : value({&term, 1}, {&x, 1}, &effort) {
    if (!is_differentiable(term)) return;
    const Term slope = differentiate(term, x);
    if (is_differentiable(slope))
      derivatives.emplace(std::array{slope, differentiate(slope, x)}, std::span(&x, 1), &effort);
  }

  static bool is_differentiable(Term t) {
    bool all = true;
    walk(t, [&](Expression e) { all = all && (e.kind() != Kind::application || has_derivative(e.symbol())); });
    return all;
  }

  Tape value;
  std::optional<Tape> derivatives;  ///< the first two
};

/// The function's values lie in `range`, and also in slope x + offset.
struct Band {
  FloatInterval range;
  double slope = 0;
  FloatInterval offset{};
};

/// Serves one thread.
class Tubes {
 public:
  /// The table of cells is sized for so many nodes.
  [[gnu::cold]] Tubes(const std::deque<Curve>& curves, std::size_t nodes)
      : cells_(std::bit_ceil(std::min(cells_for_a_node * nodes, most_cells))) {
    for (const Curve& curve : curves) {
      Runs& runs = runs_.emplace_back(Runs{&curve, TapeRun<FloatInterval>(curve.value), std::nullopt});
      if (curve.derivatives) runs.derivatives.emplace(*curve.derivatives);
    }
  }

  Band band(std::uint32_t curve, FloatInterval x, Effort& effort) {
    const double width = x.width();
    if (!(x.magnitude() < largest && width > 0x1p-40 * x.magnitude() && width > 1 / largest)) {
      return {image(runs_[curve], x, effort)};
    }
    const int scale = std::ilogb(width) - 2;
    const double length = std::ldexp(1, scale);
    Band found{FloatInterval::none()};
    std::size_t count = 0;
    for (auto k = static_cast<long>(std::floor(x.lower / length)); static_cast<double>(k) * length < x.upper; ++k) {
      const FloatInterval whole{static_cast<double>(k) * length, static_cast<double>(k + 1) * length};
      const FloatInterval part = intersect(whole, x);
      const Piece& known = cell(curve, scale, k, whole, effort);
      const Piece& own = parts_.at(count++) = part == whole     ? known
                                              : known.is_smooth ? cut(known, part)
                                                                : piece(runs_[curve], part, effort);
      found.range = hull(found.range, own.range);
    }
    effort.spend(3 * count);
    if (!(found.range.magnitude() < largest)) return found;
    found.slope = (parts_.at(count - 1).right - parts_[0].left) / width;
    found.offset = FloatInterval::none();
    for (const Piece& p : std::span(parts_).first(count)) {
      const auto [low, high] = std::minmax({p.left - found.slope * p.on.lower, p.right - found.slope * p.on.upper});
      found.offset = {std::min(found.offset.lower, low + p.off.lower),
                      std::max(found.offset.upper, high + p.off.upper)};
    }
    found.offset =
        found.offset + noise(4 * found.range.magnitude() + widest(count) + std::abs(found.slope) * x.magnitude());
    return found;
  }

 private:
  static constexpr std::size_t cells_for_a_node = 64;
  static constexpr std::size_t most_cells = 1U << 14U;
  static constexpr double largest = 1e100;

  /// On `on`, the function is in `range`, and within `off` of the straight line from `left` to `right`.
  struct Piece {
    FloatInterval on;
    FloatInterval range;
    double left = 0;
    double right = 0;
    FloatInterval off{};
    bool is_smooth = false;
  };

  struct Cell {
    std::uint64_t curve = never;
    Piece piece{};
  };

  struct Runs {
    const Curve* curve;
    TapeRun<FloatInterval> value;
    std::optional<TapeRun<FloatInterval>> derivatives;
  };

  /// Covers up to six roundings of numbers of this size, in any mode, and their underflow.
  static FloatInterval noise(double size) {
    const double error = size * 0x1p-49 + 0x1p-800;
    return {-error, error};
  }

  [[nodiscard]] double widest(std::size_t count) const {
    double most = 0;
    for (const Piece& p : std::span(parts_).first(count))
      most = std::max(most, p.off.magnitude() + std::abs(p.left) + std::abs(p.right));
    return most;
  }

  const Piece& cell(std::uint32_t curve, int scale, long k, FloatInterval on, Effort& effort) {
    const std::uint64_t row = scramble((std::uint64_t{curve} << 16U) + static_cast<std::uint64_t>(scale + 4096));
    Cell& slot = cells_[(row + static_cast<std::uint64_t>(k)) & (cells_.size() - 1)];
    if (slot.curve != curve || slot.piece.on != on) slot = {curve, piece(runs_[curve], on, effort)};
    return slot.piece;
  }

  /// The whole line unless every function is applied inside its domain.
  FloatInterval image(Runs& runs, FloatInterval x, Effort& effort) {
    const Tape& tape = runs.curve->value;
    effort.spend(8 * std::uint64_t{tape.value_steps()});
    runs.value.evaluate({&x, 1});
    for (const Tape::Index s : tape.cone(0)) {
      if (tape[s].op != Instruction::Op::apply || tape[s].symbol->is_total()) continue;
      arguments_.clear();
      for (const Tape::Index argument : tape.arguments(tape[s])) arguments_.push_back(runs.value[argument]);
      if (!is_inside(*tape[s].symbol, arguments_)) return FloatInterval::all();
    }
    return runs.value.value(0);
  }

  /// A function falls below its chord by f''(t) (x - a)(b - x) / 2, for some t between a and b.
  Piece piece(Runs& runs, FloatInterval on, Effort& effort) {
    Piece made{on, image(runs, on, effort)};
    const bool is_smooth = runs.derivatives && runs.value.smooth(0);
    made.off = made.range;
    if (!(made.range.magnitude() < largest)) return made;
    const FloatInterval left = intersect(image(runs, FloatInterval::point(on.lower), effort), made.range);
    const FloatInterval right = intersect(image(runs, FloatInterval::point(on.upper), effort), made.range);
    made.left = left.midpoint();
    made.right = right.midpoint();
    FloatInterval off = FloatInterval::all();
    if (is_smooth) {
      effort.spend(8 * std::uint64_t{runs.curve->derivatives->value_steps()});
      runs.derivatives->evaluate({&on, 1});
      made.is_smooth = runs.derivatives->smooth(0);
    }
    if (made.is_smooth) {
      const FloatInterval sag{0, (0.125 * square(FloatInterval::point(on.upper) - on.lower)).upper};
      off = hull(left - made.left, right - made.right) - runs.derivatives->value(1) * sag;
      if (!runs.derivatives->value(0).contains(0)) made.range = hull(left, right);
    }
    const FloatInterval chord{std::min(made.left, made.right), std::max(made.left, made.right)};
    made.off = intersect(off, made.range - chord);
    made.range = intersect(made.range, chord + made.off);
    return made;
  }

  static Piece cut(const Piece& whole, FloatInterval on) {
    const auto at = [&](double x) {
      return whole.left + (whole.right - whole.left) * ((x - whole.on.lower) / whole.on.width());
    };
    Piece part{on, {}, at(on.lower), at(on.upper), whole.off + noise(std::abs(whole.left) + std::abs(whole.right))};
    const FloatInterval chord{std::min(part.left, part.right), std::max(part.left, part.right)};
    part.range = intersect(whole.range, chord + part.off);
    return part;
  }

  std::vector<Runs> runs_;
  std::vector<Cell> cells_;
  std::array<Piece, 10> parts_{};  // an interval is from four to eight cells wide
  std::vector<FloatInterval> arguments_;
};

}  // namespace ksmt::detail::graph
