// Real numbers that have no closed form, but can be enclosed to any precision.
#pragma once

#include <memory>

#include "ksmt/number/roots.hpp"
#include "ksmt/term/expression.hpp"

namespace ksmt::detail {

class Unknown {
 public:
  Unknown() = default;
  Unknown(const Unknown&) = delete;
  Unknown& operator=(const Unknown&) = delete;
  virtual ~Unknown() = default;

  /// The balls shrink to the number as `bits` grows.
  virtual Ball enclose(int bits, Effort& effort) = 0;

  /// Null unless the number is known to be algebraic.
  [[nodiscard]] virtual const RealRoot* root() const { return nullptr; }
};

class AlgebraicNumber final : public Unknown {
 public:
  explicit AlgebraicNumber(RealRoot root) : root_(root), refined_(std::move(root)) {}

  Ball enclose(int bits, Effort& effort) override {
    effort.spend(size_of(root_.minimal_polynomial().degree() + 1) * size_of(bits));
    return {refined_.refine(bits), bits};
  }
  [[nodiscard]] const RealRoot* root() const override { return &root_; }

 private:
  RealRoot root_;  // keeps its short ends, for printing
  RealRoot refined_;
};

/// What the variables of closed terms stand for, oldest first.
struct Unknowns {
  struct Entry {
    Term variable;
    std::shared_ptr<Unknown> unknown;
  };

  [[nodiscard]] Unknown& of(Expression variable) const {
    const auto older = [&](const Entry& entry) { return entry.variable.id() < variable.id(); };
    return *std::partition_point(entries.begin(), entries.end(), older)->unknown;
  }

  std::vector<Entry> entries;
};

}  // namespace ksmt::detail
