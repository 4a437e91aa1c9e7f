// Proves that a square system of equations has one solution in a tiny box, and encloses it to any precision.
#pragma once

#include "ksmt/function/tape_run.hpp"
#include "ksmt/model/reals.hpp"
#include "ksmt/system/matrix.hpp"

namespace ksmt::detail {

/// Krawczyk's test, as a contraction. Let Y be near the inverse of the Jacobian, T(x) = x - Y F(x), and measure
/// vectors by their greatest coordinate, each in its own unit. If |I - Y F'| <= 1/2 all over a box, then Y is regular
/// and T halves distances there. If also the box holds all points within 2 |Y F(m)| of m, then T maps those into
/// themselves, so one of them is a zero of F, the only one in the box.
class IsolatedSolution {
 public:
  /// The inputs are the unknowns, whose approximate values are `near`, and then terms that have the given values.
  IsolatedSolution(std::shared_ptr<Context> owner, std::span<const Term> equations, std::span<const Term> inputs,
                   std::span<const double> near, const Reals& reals, std::span<const Real> parameters)
      : owner_(std::move(owner)), tape_(equations, inputs), reals_(reals.effort()) {
    reals_.release_effort();
    Images images = reals_.absorb(reals);
    for (const Real& x : parameters) {
      parameters_.push_back(x.is_rational() ? x : Real(transform(reals_.context(), x.term, images).as_term()));
    }
    for (const double x : near) {
      centre_.emplace_back(exact(x), first_bits);
      units_.emplace_back(power_of_two(std::ilogb(std::max(std::abs(x), 1e-6))), first_bits);
    }
  }

  /// Nothing else may be called unless this returns true.
  bool prove(Effort& effort) {
    TapeRun<Ball> run(tape_, first_bits);
    if (!invert(run, effort)) return false;
    for (int round = 0; round < 8; ++round) {
      const Ball distance = advance(run, first_bits, effort);
      if (!distance.bounded()) return false;
      if (distance.to_double() < radius / 1024) break;
      if (round % 2 == 1 && !invert(run, effort)) return false;
    }
    box_ = around_centre(Ball(exact(radius), first_bits));
    return contracts(run, effort) && tighten(run, first_bits, effort);
  }

  const Ball& enclose(std::size_t j, int bits, Effort& effort) {
    if (bits > bits_) {
      // A step gains as many bits as Y has correct, until rounding errors take over.
      TapeRun<Ball> run(tape_, bits + 32);
      for (bool gaining = true; gaining && mag_cmp_2exp_si(arb_radref(error_.raw()), -bits) > 0;) {
        const Ball before = error_;
        gaining = tighten(run, bits + 32, effort) && before.surrounds(error_ * Rational(9, 8));
      }
      bits_ = bits;
    }
    return enclosure_[j];
  }

 private:
  static constexpr int first_bits = 160;
  static constexpr double radius = 0x1p-90;

  [[nodiscard]] std::size_t size() const { return centre_.size(); }

  void evaluate(TapeRun<Ball>& run, std::vector<Ball> at, int bits, Effort& effort) {
    effort.spend(std::uint64_t{tape_.size()} * size_of(bits) / 8);
    for (Ball& x : at) x = x + Ball(0, bits);
    for (const Real& p : parameters_)
      at.push_back(p.is_rational() ? Ball(p.rational, bits) : reals_.ball(p.term, bits));
    run.evaluate(at);
  }

  bool invert(TapeRun<Ball>& run, Effort& effort) {
    evaluate(run, centre_, first_bits, effort);
    DenseMatrix jacobian(size(), std::vector<double>(size()));
    for (std::size_t i = 0; i < size(); ++i) {
      const std::span<const Ball> gradient = run.gradient(i);
      for (std::size_t k = 0; k < gradient.size() && tape_.support(i)[k] < size(); ++k) {
        jacobian[i][tape_.support(i)[k]] = gradient[k].to_double();
      }
    }
    inverse_.clear();
    for (const std::vector<double>& row : inverse(std::move(jacobian), effort)) {
      if (!std::isfinite(dot(row, row))) return false;
      for (std::uint32_t k = 0; k < size(); ++k) {
        if (row[k] != 0) inverse_.add(k, row[k]);
      }
      inverse_.end_row();
    }
    return true;
  }

  static Ball ball_of(double x) {
    Ball result;
    arb_set_d(result.raw(), x);
    return result;
  }

  [[nodiscard]] std::vector<Ball> around_centre(const Ball& distance) const {
    std::vector<Ball> box = centre_;
    for (std::size_t j = 0; j < size(); ++j) arb_add_error(box[j].raw(), (distance * units_[j]).raw());
    return box;
  }

  /// Y F at the centre, and its length.
  std::pair<std::vector<Ball>, Ball> correction(TapeRun<Ball>& run, int bits, Effort& effort) {
    evaluate(run, centre_, bits, effort);
    std::vector<Ball> step(size());
    Ball length(0, first_bits);
    for (std::size_t j = 0; j < size(); ++j) {
      effort.spend(inverse_.row(j).size() * size_of(bits) / 8);
      for (const auto& [k, y] : inverse_.row(j)) step[j] = step[j] + ball_of(y) * run.value(k);
      length = step[j].bounded() && length.bounded() ? max(length, abs(step[j]) / units_[j]) : Ball::all();
    }
    return {std::move(step), std::move(length)};
  }

  void move(const std::vector<Ball>& step) {
    for (std::size_t j = 0; j < size(); ++j) centre_[j] = (centre_[j] - step[j]).midpoint();
  }

  Ball advance(TapeRun<Ball>& run, int bits, Effort& effort) {
    auto [step, length] = correction(run, bits, effort);
    move(step);
    return std::move(length);
  }

  /// Encloses the zero round the centre, and moves the centre on.
  bool tighten(TapeRun<Ball>& run, int bits, Effort& effort) {
    for (Ball& x : centre_) x = (x + Ball(0, bits)).midpoint();
    const auto [step, length] = correction(run, bits, effort);
    std::vector<Ball> enclosure = around_centre(2 * length);
    for (std::size_t j = 0; j < size(); ++j) {
      if (!box_[j].surrounds(enclosure[j])) return false;
    }
    enclosure_ = std::move(enclosure);
    error_ = Ball(0, first_bits);
    arb_add_error(error_.raw(), length.raw());
    move(step);
    return true;
  }

  bool contracts(TapeRun<Ball>& run, Effort& effort) {
    evaluate(run, box_, first_bits, effort);
    std::vector<std::vector<Ball>> gradients;
    for (std::size_t i = 0; i < size(); ++i) {
      effort.spend(40 * tape_.cone(i).size());
      if (!run.smooth(i)) return false;
      const std::span<const Ball> gradient = run.gradient(i);
      gradients.emplace_back(gradient.begin(), gradient.end());
    }
    std::vector<Ball> row(size());  // of I - Y F', and zero between rows
    for (std::size_t j = 0; j < size(); ++j) {
      std::vector<std::size_t> columns{j};
      row[j] = Ball(1, first_bits);
      for (const auto& [i, y] : inverse_.row(j)) {
        effort.spend(25 * gradients[i].size());
        for (std::size_t k = 0; k < gradients[i].size() && tape_.support(i)[k] < size(); ++k) {
          Ball& entry = row[columns.emplace_back(tape_.support(i)[k])];
          entry = entry - ball_of(y) * gradients[i][k];
        }
      }
      Ball room = units_[j] / 2;
      for (const std::size_t k : columns) room = room - abs(std::exchange(row[k], Ball())) * units_[k];
      if (room.sign() <= 0) return false;
    }
    return true;
  }

  std::shared_ptr<Context> owner_;  // of the tape's terms
  Tape tape_;
  Reals reals_;
  std::vector<Real> parameters_;
  SparseMatrix inverse_;
  std::vector<Ball> units_;
  std::vector<Ball> centre_;
  std::vector<Ball> box_;
  std::vector<Ball> enclosure_;
  Ball error_;  // round zero: the last |Y F|
  int bits_ = 0;
};

class Coordinate final : public Unknown {
 public:
  Coordinate(std::shared_ptr<IsolatedSolution> solution, std::size_t index)
      : solution_(std::move(solution)), index_(index) {}

  Ball enclose(int bits, Effort& effort) override { return solution_->enclose(index_, bits, effort); }

 private:
  std::shared_ptr<IsolatedSolution> solution_;
  std::size_t index_;
};

}  // namespace ksmt::detail
