// The sparse integer rows of the simplex: each basic variable as a combination of those that are not basic.
#pragma once

#include "ksmt/separate/atoms.hpp"

namespace ksmt::detail {

/// `denominator * (its owner) = sum of coefficient * column`, in integers, with a positive denominator.
struct Row {
  struct Entry {
    FormId column;
    Rational coefficient;
  };
  Rational denominator = 1;
  std::vector<Entry> entries;  // by column

  [[nodiscard]] auto find(FormId column) const {
    return std::partition_point(entries.begin(), entries.end(), [&](const Entry& e) { return e.column < column; });
  }
  [[nodiscard]] const Rational& at(FormId column) const { return find(column)->coefficient; }

  /// Divides out the common factor.
  void shorten();
};

/// Only real variables have stored rows. The row of any other form is computed when a pivot needs it, so the
/// tableau does not grow with the number of atoms and lemmas.
class Tableau {
 public:
  explicit Tableau(const Atoms& atoms) : atoms_(atoms) {}

  /// Makes room for one more form.
  void grow() { slots_.push_back({}); }

  /// A real variable starts as a column.
  void add(FormId id) {
    if (atoms_.form(id).is_variable()) slots_[id].is_column = true;
  }

  [[nodiscard]] bool is_column(FormId id) const { return id < slots_.size() && slots_[id].is_column; }
  [[nodiscard]] const Row& stored_row(FormId id) const { return slots_[id].row; }

  /// The variables in whose rows the column occurs.
  [[nodiscard]] const std::vector<FormId>& owners(FormId column) const { return slots_[column].owners; }

  /// The row of a form that is not a column.
  Row row_of(FormId id);

  /// Makes `leaving`, whose row is given, a column in place of `entering`.
  void pivot(FormId leaving, Row row, FormId entering);

  /// The budget may stop a pivot between two rows. Call this before the rows are used again.
  void finish_pivot();

  /// The work of one operation on a number of this size.
  static std::uint64_t cost(const Rational& q) {
    if (q.to_long()) return 2;
    const std::uint64_t words = q.bits() / 64;
    return words == 0 ? 6 : 15 + 4 * words + words * words / 8;
  }

 private:
  struct Slot {
    bool is_column = false;
    Row row;
    std::vector<FormId> owners;
    Rational total;  // scratch; zero between calls
  };

  struct Pivot {
    FormId entering = absent;
    Row row;
    std::size_t done = 0;  // of the rows that hold the entering column
  };

  void accumulate(FormId column, const Rational& a, const Rational& b) {
    if (slots_[column].total.is_zero()) touched_.push_back(column);
    add_product(slots_[column].total, a, b);
  }

  void unlink(FormId column, FormId owner) {
    std::vector<FormId>& owners = slots_[column].owners;
    *std::find(owners.rbegin(), owners.rend(), owner) = owners.back();
    owners.pop_back();
  }

  static void solve_for(Row& row, FormId leaving, FormId entering);

  /// Replaces a column in the owner's row by that column's own row.
  void substitute(FormId owner, FormId column, const Row& source);

  const Atoms& atoms_;
  Table<Slot> slots_;  // by form
  Pivot pivot_;
  std::vector<FormId> touched_;
  std::vector<Row::Entry> merged_;
};

}  // namespace ksmt::detail

#ifndef KSMT_COMPILED
#include "ksmt/calculus/tableau.ipp"
#endif
