// The line of one variable over an algebraic point: cut by roots of polynomials, and covered by cells without
// solutions.
#pragma once

#include "ksmt/method/coverings/projection.hpp"
#include "ksmt/number/algebraic_point.hpp"
#include "ksmt/number/simplest.hpp"

namespace ksmt::detail {

/// With n cuts the line has 2n + 1 places: place 2k + 1 is cut k, and the even places lie between the cuts.
class Fibre {
  using Id = Projection::Id;

 public:
  struct Cut {
    RealRoot value;
    std::size_t place = 0;
    std::vector<Id> roots_of;
  };

  struct Lifted {
    NumberField::Polynomial polynomial;  ///< empty if it vanishes on the whole line
    std::vector<Cut*> roots;
  };

  /// A cut with a polynomial that defines it, or else infinity.
  struct End {
    Cut* cut = nullptr;
    Id polynomial = 0;
  };

  /// An open interval, or a point if its ends are the same. It is free of solutions for as long as the polynomials
  /// keep their signs, because of the facts in `reasons`.
  struct Cell {
    End lower;
    End upper;
    Projection::Ids polynomials;
    std::set<std::size_t> reasons;
  };

  Fibre(AlgebraicPoint point, const Projection& projection) : point_(std::move(point)), projection_(projection) {}

  [[nodiscard]] const AlgebraicPoint& point() const { return point_; }
  [[nodiscard]] std::size_t level() const { return point_.size(); }
  [[nodiscard]] Cut& sample() const { return *sample_; }

  [[gnu::cold]] const Lifted& lifted(Id p) {
    if (const auto known = lifted_.find(p); known != lifted_.end()) return known->second;
    Lifted made{point_.specialise(projection_[p]), {}};
    for (RealRoot& root : point_.field().roots(made.polynomial)) {
      made.roots.push_back(cut_at(std::move(root)));
      made.roots.back()->roots_of.push_back(p);
    }
    return lifted_.emplace(p, std::move(made)).first->second;
  }

  /// At an even place.
  int sign(Id p, std::size_t place) {
    const NumberField::Polynomial& q = lifted(p).polynomial;
    NumberField& field = point_.field();
    if (q.size() < 2) return q.empty() ? 0 : field.sign(q[0]);
    return field.sign(field.evaluate(q, Univariate(rational_at(place))));
  }

  /// The largest cell round a place on which no polynomial has a root, or the place itself if one has.
  [[gnu::cold]] Cell cell_at(std::size_t place, Projection::Ids polynomials) {
    Cell cell{{}, {}, std::move(polynomials), {}};
    const auto offer = [&](End& end, Cut* cut, Id p, bool nearer) {
      if (nearer || (cut == end.cut && projection_.degree(p) < projection_.degree(end.polynomial))) end = {cut, p};
    };
    for (const Id p : cell.polynomials) {
      for (Cut* cut : lifted_.at(p).roots) {
        if (cut->place <= place)
          offer(cell.lower, cut, p, cell.lower.cut == nullptr || cut->place > cell.lower.cut->place);
        if (cut->place >= place)
          offer(cell.upper, cut, p, cell.upper.cut == nullptr || cut->place < cell.upper.cut->place);
      }
    }
    return cell;
  }

  void exclude(Cell cell) { cells_.push_back(std::move(cell)); }

  /// Picks a sample that no cell covers, a rational one if it can. False if there is none.
  [[gnu::cold]] bool choose_sample() {
    std::vector<bool> covered(2 * order_.size() + 1, false);
    for (const Cell& cell : cells_) {
      for (std::size_t place = first(cell); place <= last(cell); ++place) covered[place] = true;
    }
    point_.field().effort().spend(20 + cells_.size() * (2 + order_.size() / 8));
    sample_ = nullptr;
    for (std::size_t place = 0; place < covered.size(); ++place) {
      if (covered[place]) continue;
      if (place % 2 == 0) {
        sample_ = cut_at(RealRoot(rational_at(place)));
        return true;
      }
      Cut* cut = order_[place / 2];
      const auto cost = [](const Cut* c) { return c->value.minimal_polynomial().degree(); };
      if (sample_ == nullptr || cost(cut) < cost(sample_)) sample_ = cut;
    }
    return sample_ != nullptr;
  }

  /// The point with the sample for its next coordinate.
  AlgebraicPoint above_sample() {
    const NumberField::Polynomial* shortest = nullptr;
    for (const Id p : sample_->roots_of) {
      const NumberField::Polynomial& q = lifted_.at(p).polynomial;
      if (shortest == nullptr || q.size() < shortest->size()) shortest = &q;
    }
    return point_.with(sample_->value, shortest == nullptr ? NumberField::Polynomial() : *shortest);
  }

  /// Once there is no sample: few cells that cover the line, from left to right.
  [[nodiscard, gnu::cold]] std::vector<const Cell*> chain() const {
    std::vector<const Cell*> links;
    for (std::size_t place = 0; place <= 2 * order_.size(); place = last(*links.back()) + 1) {
      const Cell* best = nullptr;
      for (const Cell& cell : cells_) {
        if (first(cell) > place || last(cell) < place) continue;
        const bool further = best == nullptr || last(cell) > last(*best);
        if (further || (last(cell) == last(*best) && weight(cell) < weight(*best))) best = &cell;
      }
      links.push_back(best);
    }
    return links;
  }

 private:
  static bool is_point(const Cell& cell) { return cell.lower.cut != nullptr && cell.lower.cut == cell.upper.cut; }
  static std::size_t first(const Cell& cell) {
    return cell.lower.cut == nullptr ? 0 : cell.lower.cut->place + (is_point(cell) ? 0 : 1);
  }
  [[nodiscard]] std::size_t last(const Cell& cell) const {
    return cell.upper.cut == nullptr ? 2 * order_.size() : cell.upper.cut->place - (is_point(cell) ? 0 : 1);
  }
  [[nodiscard]] std::size_t weight(const Cell& cell) const {
    std::size_t total = 0;
    for (const Id p : cell.polynomials) total += projection_[p].size() * size_of(projection_[p].degree());
    return total;
  }

  [[gnu::cold]] Cut* cut_at(RealRoot value) {
    std::size_t low = 0;
    for (std::size_t high = order_.size(); low < high;) {
      const std::size_t middle = (low + high) / 2;
      const int order = compare(value, order_[middle]->value, point_.field().effort());
      if (order == 0) return order_[middle];
      (order < 0 ? high : low) = order < 0 ? middle : middle + 1;
    }
    cuts_.push_back({std::move(value), 0, {}});
    order_.insert(order_.begin() + static_cast<std::ptrdiff_t>(low), &cuts_.back());
    for (std::size_t k = low; k < order_.size(); ++k) order_[k]->place = 2 * k + 1;
    return &cuts_.back();
  }

  /// A short one at an even place.
  [[gnu::cold]] Rational rational_at(std::size_t place) {
    RealRoot* left = place > 0 ? &order_[place / 2 - 1]->value : nullptr;
    RealRoot* right = place / 2 < order_.size() ? &order_[place / 2]->value : nullptr;
    for (int bits = 8;; bits *= 2) {
      point_.field().effort().spend(50 + 10 * size_of(bits));
      const Interval between(left == nullptr ? Bound() : Bound::at(left->refine(bits).upper.value, true),
                             right == nullptr ? Bound() : Bound::at(right->refine(bits).lower.value, true));
      if (!between.empty()) return smallest_dyadic(between);
    }
  }

  AlgebraicPoint point_;
  const Projection& projection_;
  std::deque<Cut> cuts_;
  std::vector<Cut*> order_;
  std::map<Id, Lifted> lifted_;
  std::vector<Cell> cells_;
  Cut* sample_ = nullptr;
};

}  // namespace ksmt::detail
