// The kernel: substitutes linear bounds backwards through a plan, for up to 32 linear forms at once, one in each lane
// of a few vectors. docs/large-terms.md derives the bound on its rounding errors.
#pragma once

#include <cstring>

#include "ksmt/graph/plan.hpp"

namespace ksmt::detail::graph {

/// With y the weighted sum of a step's operands, the step is at most `upper_slope` y + `offset.upper`, and at least
/// `lower_slope` y + `offset.lower`.
struct Lines {
  double upper_slope = 0;
  double lower_slope = 0;
  FloatInterval offset{};

  /// At least the size of a slope times the sum of the sizes of y's summands, plus that of the offset. Zero for a step
  /// that adds nothing to a form: it is zero itself, or no step gives it a weight.
  double size = 0;
};

/// After `run`, each seeded form is at most its `offset`, plus its `coefficients` times the inputs, plus `growth()`
/// times its `size`.
class Sweep {
 public:
  static constexpr std::size_t most_lanes = 32;

  explicit Sweep(const Plan& plan)
      : lines(plan.size()),
        weights(plan.edges()),
        plan_(plan),
        widest_(plan.size() > most_steps_in_wide_lanes ? 8 : most_lanes),
        storage_(plan.size() * widest_ + alignment),
        states_(plan.size(), State::idle),
        pending_(plan.size() / 64 + 1) {
    std::size_t most_users = 0;
    for (Index s = 0; s < plan.size(); ++s) {
      most_users = std::max<std::size_t>(most_users, plan.first_user()[s + 1] - plan.first_user()[s]);
      for (const Operand& x : plan.operands(s)) weights[x.use] = x.weight;
    }
    growth_ = static_cast<double>(2 * std::size_t{plan.size()} + most_users + 16) * 0x1p-51;
    void* start = storage_.data();
    std::size_t room = storage_.size() * sizeof(double);
    rows_ = static_cast<double*>(std::align(alignment * sizeof(double), sizeof(double), start, room));
  }
  Sweep(const Sweep&) = delete;
  Sweep& operator=(const Sweep&) = delete;

  [[nodiscard]] std::size_t widest() const { return widest_; }
  [[nodiscard]] double growth() const { return growth_; }

  /// Starts so many forms, which are zero.
  void begin(std::size_t forms) {
    for (const std::vector<Index>* list : {&visited_, &reached_}) {
      for (const Index s : *list) states_[s] = State::idle;
    }
    visited_.clear();
    reached_.clear();
    lanes_ = std::max<std::size_t>(8, std::bit_ceil(forms));
    top_ = 0;
  }

  /// Adds a multiple of a step, whose size is not zero, to one form.
  void seed(std::size_t lane, Index s, double factor) {
    if (std::exchange(states_[s], State::seeded) == State::idle) std::fill_n(rows_ + s * lanes_, lanes_, 0.0);
    rows_[s * lanes_ + lane] = factor;
    mark(s);
    top_ = std::max(top_, s);
  }

  /// With `shares`, it notes there the sum of the sizes of each step's coefficients. Returns the work.
  std::uint64_t run(double* shares = nullptr) {
    shares_ = shares;
    edges_ = 0;
    (this->*kernels_.at(size_of(std::countr_zero(lanes_ / 8))))();
    return 10 + top_ / 1024 + (visited_.size() + reached_.size()) * (16 + lanes_) / 16 + edges_ * (16 + lanes_) / 256;
  }

  /// The inputs that some form has.
  [[nodiscard]] const std::vector<Index>& reached() const { return reached_; }

  /// Whether the forms have a step that is no input, and have passed it on to its operands.
  [[nodiscard]] bool is_live(Index s) const { return states_[s] == State::live; }

  /// By lane, of an input that was reached, or of a live step times its slope.
  [[nodiscard]] const double* coefficients(Index s) const { return rows_ + s * lanes_; }

  std::vector<Lines> lines;     ///< by step
  std::vector<double> weights;  ///< beside `Plan::users`
  std::array<double, most_lanes> offset{};
  std::array<double, most_lanes> size{};

 private:
  enum class State : std::uint8_t { idle, seeded, live };
  using Kernel = void (Sweep::*)();

  static constexpr std::size_t alignment = 8;                      // doubles
  static constexpr std::size_t most_steps_in_wide_lanes = 50'000;  // beyond which the rows would leave the caches

  /// The compiler's portable vectors.
  template <std::size_t width>
  struct Vectors {
    typedef double Doubles __attribute__((vector_size(8 * width), may_alias));      // NOLINT(modernize-use-using)
    typedef std::int64_t Words __attribute__((vector_size(8 * width), may_alias));  // NOLINT(modernize-use-using)
  };

  void mark(Index s) { pending_[s / 64] |= std::uint64_t{1} << (s % 64); }

  /// Of a long sum, it marks whole words: a step that nothing uses is passed over.
  void mark_operands(Index s) {
    const std::span<const Operand> x = plan_.operands(s);
    if (x.size() < 8 || plan_[s].op != Op::sum || x.back().step - x.front().step > 4 * x.size()) {
      for (const Operand& operand : x) mark(operand.step);
      return;
    }
    const Index first = x.front().step;
    const Index last = x.back().step;
    for (Index word = first / 64; word <= last / 64; ++word) {
      const std::uint64_t from = word == first / 64 ? never << (first % 64) : never;
      pending_[word] |= word == last / 64 ? from & (never >> (63 - last % 64)) : from;
    }
  }

  // NOLINTBEGIN(cppcoreguidelines-pro-type-reinterpret-cast,*-avoid-c-arrays,readability-function-cognitive-complexity)
  template <std::size_t width, std::size_t lanes>
  [[gnu::always_inline]] void substitute() {
    using Doubles = typename Vectors<width>::Doubles;
    using Words = typename Vectors<width>::Words;
    constexpr std::size_t count = lanes / width;
    auto* const rows = reinterpret_cast<Doubles*>(rows_);
    const Index* const users = plan_.users().data();
    const double* const weight = weights.data();
    const State* const states = states_.data();
    const Index top = top_;
    Doubles offsets[count] = {};
    Doubles sizes[count] = {};
    for (Index word = top / 64 + 1; word-- > 0;) {
      while (pending_[word] != 0) {
        const auto bit = static_cast<Index>(63 - std::countl_zero(pending_[word]));
        pending_[word] ^= std::uint64_t{1} << bit;
        const Index s = 64 * word + bit;
        const Lines line = lines[s];
        if (line.size == 0) continue;
        const bool is_seeded = states[s] == State::seeded;
        Doubles c[count] = {};
        if (is_seeded) std::memcpy(&c, rows + s * count, sizeof c);
        std::size_t gathered = 0;
        for (Index e = plan_.first_user()[s], end = plan_.first_user()[s + 1]; e < end && users[e] <= top; ++e) {
          if (states[users[e]] != State::live) continue;
          const Doubles* const row = rows + std::size_t{users[e]} * count;
#pragma GCC unroll 16
          for (std::size_t v = 0; v < count; ++v) c[v] += weight[e] * row[v];
          ++gathered;
        }
        if (gathered == 0 && !is_seeded) continue;
        edges_ += gathered;
        const bool is_input = s < plan_.inputs();
        Doubles share = {};
#pragma GCC unroll 16
        for (std::size_t v = 0; v < count; ++v) {
          const auto length = reinterpret_cast<Doubles>(reinterpret_cast<Words>(c[v]) & INT64_MAX);
          const Doubles positive = 0.5 * (c[v] + length);
          const Doubles negative = c[v] - positive;
          share += length;
          sizes[v] += length * line.size;
          offsets[v] += positive * line.offset.upper + negative * line.offset.lower;
          rows[s * count + v] = positive * line.upper_slope + negative * line.lower_slope;
        }
        for (std::size_t i = 0; shares_ != nullptr && i < width; ++i) shares_[s] += share[i];
        (is_input ? reached_ : visited_).push_back(s);
        if (is_input || (line.upper_slope == 0 && line.lower_slope == 0)) continue;
        states_[s] = State::live;
        mark_operands(s);
      }
    }
    std::memcpy(offset.data(), &offsets, sizeof offsets);
    std::memcpy(size.data(), &sizes, sizeof sizes);
  }
  // NOLINTEND(cppcoreguidelines-pro-type-reinterpret-cast,*-avoid-c-arrays,readability-function-cognitive-complexity)

  template <std::size_t lanes>
  void on_any_processor() {
    substitute<2, lanes>();
  }

#ifdef __x86_64__
  template <std::size_t lanes>
  [[gnu::target("avx2,fma")]] void on_avx2() {
    substitute<4, lanes>();
  }

  template <std::size_t lanes>
  [[gnu::target("avx512f")]] void on_avx512() {
    substitute<8, lanes>();
  }
#endif

  /// For 8, 16 and 32 lanes, in the best instructions that this processor has.
  static std::array<Kernel, 3> best_kernels() {
#ifdef __x86_64__
    if (__builtin_cpu_supports("avx512f")) return {&Sweep::on_avx512<8>, &Sweep::on_avx512<16>, &Sweep::on_avx512<32>};
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma"))
      return {&Sweep::on_avx2<8>, &Sweep::on_avx2<16>, &Sweep::on_avx2<32>};
#endif
    return {&Sweep::on_any_processor<8>, &Sweep::on_any_processor<16>, &Sweep::on_any_processor<32>};
  }

  const Plan& plan_;
  std::array<Kernel, 3> kernels_ = best_kernels();
  std::size_t widest_;
  double growth_ = 0;
  std::vector<double> storage_;
  double* rows_ = nullptr;  // for each live step, what each form has of the sum of its operands
  std::vector<State> states_;
  std::vector<std::uint64_t> pending_;  // a bit for each step that a live one may use
  std::vector<Index> visited_;
  std::vector<Index> reached_;
  std::size_t lanes_ = 8;
  Index top_ = 0;
  double* shares_ = nullptr;
  std::uint64_t edges_ = 0;
};

}  // namespace ksmt::detail::graph
