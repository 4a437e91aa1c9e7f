// Writes the steps of a certificate. It has a checker of its own try each one, and takes back attempts that fail: so
// whatever it writes is accepted, however wrong the guesses that led there.
#pragma once

#include "ksmt/proof/write/spelling.hpp"
#include "ksmt/support/effort.hpp"

namespace ksmt::detail::proof {

/// One step: words, brackets and expressions.
class Line {
 public:
  struct Item {
    std::string word;
    Expression expression{};
  };

  explicit Line(const char* rule, std::initializer_list<Expression> operands = {}) : items_{{rule}} {
    for (const Expression e : operands) *this << e;
  }

  Line& operator<<(std::string word) { return add({std::move(word)}); }
  Line& operator<<(Expression e) { return add({{}, e}); }

  [[nodiscard]] const std::vector<Item>& items() const { return items_; }

 private:
  Line& add(Item item) {
    items_.push_back(std::move(item));
    return *this;
  }

  std::vector<Item> items_;
};

/// The script of a check, in a context that the writer may fill.
struct Setting {
  Context* context;
  TermMap<std::string> names{};  ///< of its variables
  std::vector<Formula> assertions{};
  bool strict_domains = false;
};

/// Whether an argument comes to its end, and holds. One that is past a limit, or is stopped, does not.
inline bool succeeds(const std::function<bool()>& argument) {
  try {
    return argument();
  } catch (const checker::Failure&) {
    return false;
  } catch (const LimitError&) {
    return false;
  } catch (const Undecided&) {
    return false;
  } catch (const TooHard&) {
    return false;
  } catch (const Stopped&) {
    return false;
  }
}

class StepWriter {
 public:
  /// Closes the innermost goal, or else returns false.
  using Argument = std::function<bool()>;

  StepWriter(std::ostream& out, const Setting& setting, bool claims_sat, checker::GivenFunctions given, Effort& effort)
      : out_(out),
        setting_(setting),
        effort_(effort),
        convert_(setting.names, std::move(given)),
        spell_(out, convert_),
        session_(convert_.store(), convert_.given(), problem(), claims_sat, {}) {}

  [[nodiscard]] Context& context() const { return *setting_.context; }
  [[nodiscard]] Effort& effort() const { return effort_; }
  [[nodiscard]] std::size_t clauses() const { return session_.clauses().size(); }
  bool has_just_added(Formula f) { return session_.clauses().back() == checker::Terms{convert_(f)}; }

  /// Whether the checker finds all its variables in the script.
  [[nodiscard]] bool is_readable(Expression root) const {
    bool named = true;
    walk(root, [&](Expression e) {
      named = named && (!is_variable(e) || Builder::has_bound_variable(e) || setting_.names.contains(e));
    });
    return named;
  }

  /// False for good after a timeout or an interrupt.
  bool has_time() {
    is_stopped_ = is_stopped_ || !succeeds([&] {
                    effort_.spend(5);
                    return true;
                  });
    return !is_stopped_ && effort_.work() < end_;
  }

  /// Runs an argument that fails once it has had this much work.
  bool within(std::uint64_t work, const Argument& argument) {
    const std::uint64_t outer = std::exchange(end_, std::min(end_, effort_.work() + work));
    const bool done = succeeds(argument);
    end_ = outer;
    return done;
  }

  /// Keeps the step if the checker accepts it. One that needs no search is taken also when there is no time.
  bool say(const Line& line, bool needs_time = true) {
    if (needs_time && !has_time()) return false;
    const std::size_t goals = session_.depth();
    const std::size_t spent = convert_.store().meter.spent;
    try {
      const checker::Sexp& step = parsed(line);
      metered([&] { session_.check(step, needs_time ? work_of_a_trial : checker::Session::work_of_a_step / 2); });
    } catch (const checker::Failure&) {
      session_.return_to(goals);
      return false;
    }
    lines_.push_back(line);
    spent_ += convert_.store().meter.spent - spent;
    for (const auto& [word, e] : line.items()) earned_ += checker::work_of_a_byte * (e.is_null() ? word.size() : 2);
    return true;
  }

  /// Whether the checker will allow the work of all steps so far, for their length, and that of one more.
  [[nodiscard]] bool earns_its_work() const { return spent_ + work_of_a_trial <= earned_; }

  /// Refutes a formula, whose negation is a fact from then on. After a failure, nothing has been said.
  bool suppose(Formula f, const Argument& argument) { return within_goal(Line("suppose", {f}), true, argument); }

  /// Closes the innermost goal by an argument that leaves no trace if it fails.
  bool attempt(const Argument& argument) {
    const Formula truth = context().truth(true);
    return suppose(truth, argument) && say(Line("logic", {truth}), false);
  }

  /// Adds a clause, on trust in its author if the argument fails.
  void lemma(std::span<const Formula> literals, std::string_view author, const Argument& argument) {
    Line goal("lemma");
    for (const Formula f : literals) goal << f;
    if (!within_goal(goal, false, argument) && !within_goal(goal, false, [&] { return trust(author); })) {
      throw LimitError("the terms of a certificate are past the checker's limits");
    }
    flush();
  }

  bool trust(std::string_view author) { return say(Line("trust") << symbol_text(author), false); }

  /// A new variable with this value; null if the checker refuses.
  Term let(Term x, Term value) { return say(Line("let", {x, value})) ? x : Term(); }

  /// Applies the mean value theorem. The result stands for g(a) - g(b) - (a - b) g'(x), which is zero; or is null.
  Term slope(Term x, Term g, Term a, Term b) {
    const std::string name = "@m" + std::to_string(++slopes_);
    if (!say(Line("slope") << name << x << g << a << b)) return {};
    const Term zero = context().fresh_real();
    convert_.bind(zero, session_.names().find(name)->body);
    return zero;
  }

  /// Writes what has been said. No goal is open.
  void flush() {
    for (const Line& line : std::exchange(lines_, {})) {
      std::string text = "(";
      for (const auto& [word, e] : line.items()) {
        if (text.back() != '(' && word != ")") text += ' ';
        text += e.is_null() ? word : spell_(convert_(e));
      }
      out_ << text << ")\n";
      if (line.items()[0].word == "slope")
        spell_.adopt(session_.names().find(line.items()[1].word)->body, line.items()[1].word);
    }
  }

  // What the checker knows at present. These may throw `checker::Failure`, which fails the argument in hand.

  Interval range(Term t) {
    return imported(ask(t, [](checker::Facts& facts, checker::Term node) { return facts.range(node); }));
  }
  std::optional<bool> truth(Formula f) {
    return ask(f, [](checker::Facts& facts, checker::Term node) { return facts.truth(node); });
  }
  bool is_assumed(Formula f) { return session_.facts().is_assumed(convert_(f), true); }
  /// The same number for expressions that the checker cannot tell apart.
  std::size_t identity(Expression e) { return convert_(e)->id; }
  bool is_integer(Term t) { return convert_(t)->sort == checker::Sort::integer; }

  std::optional<bool> is_inside(Term application) {
    return ask(application, [](checker::Facts& facts, checker::Term node) { return facts.is_inside(node); });
  }

  bool is_absurd(Expression e) {
    return ask(e, [](checker::Facts& facts, checker::Term node) {
      facts.forget_ranges();
      facts.range(node);
      return facts.is_absurd();
    });
  }

  /// The checker's normal forms of products, perhaps all times one denominator. Without `definitions`, they use no
  /// facts.
  std::vector<checker::Polynomial> forms(std::span<const std::vector<Term>> products, const Substitution* definitions,
                                         bool cleared) {
    std::vector<checker::Terms> nodes;
    for (const std::vector<Term>& factors : products) {
      nodes.emplace_back();
      for (const Term t : factors) nodes.back().push_back(convert_(t));
    }
    checker::Replacements replacements;
    for (const auto& [x, value] : definitions != nullptr ? *definitions : Substitution())
      replacements.emplace_back(convert_(x), convert_(value));
    std::vector<checker::Polynomial> all;
    metered([&] {
      std::optional<checker::Normaliser> informed;
      if (definitions != nullptr) informed.emplace(session_.rules().normaliser(replacements));
      checker::Normaliser& normaliser = informed ? *informed : session_.rules().plain_normaliser();
      for (const checker::Terms& factors : nodes) all.push_back(checker::ClosingRules::expanded(normaliser, {factors}));
      if (cleared) normaliser.algebra().clear_denominators(all);
    });
    return all;
  }

 private:
  static constexpr std::size_t work_of_a_trial = checker::Session::work_of_a_step / 8;

  checker::Problem problem() {
    checker::Problem made{{}, setting_.strict_domains};
    for (const Formula f : setting_.assertions) {
      if (is_readable(f)) made.assertions.push_back(convert_(f));
    }
    made.is_whole = made.assertions.size() == setting_.assertions.size();
    return made;
  }

  bool within_goal(const Line& opening, bool needs_time, const Argument& argument) {
    const std::size_t goals = session_.depth();
    const auto said = static_cast<std::ptrdiff_t>(lines_.size());
    if (needs_time && !has_time()) return false;
    if (!say(opening, false)) return false;
    succeeds(argument);
    if (session_.depth() == goals) return true;
    session_.return_to(goals);
    lines_.erase(lines_.begin() + said, lines_.end());
    return false;
  }

  /// Counts the checker's work as ours, also if it fails.
  void metered(const auto& action) {
    checker::Meter& meter = convert_.store().meter;
    const auto count = [&, before = meter.spent](Effort* effort) {
      static_cast<Budget*>(effort)->record(50 + 4 * (meter.spent - before));
    };
    const std::unique_ptr<Effort, decltype(count)> guard(&effort_, count);
    meter.left = std::clamp<std::uint64_t>((end_ - std::min(end_, effort_.work())) / 4, 100'000, work_of_a_trial);
    action();
  }

  template <class Question>
  std::invoke_result_t<Question, checker::Facts&, checker::Term> ask(Expression e, Question question) {
    const checker::Term node = convert_(e);
    std::invoke_result_t<Question, checker::Facts&, checker::Term> answer{};
    metered([&] { answer = question(session_.facts(), node); });
    return answer;
  }

  /// The step as the checker would read it, with names of its own for the expressions. Valid until the next call.
  const checker::Sexp& parsed(const Line& line) {
    nodes_.clear();
    std::vector<checker::Sexp*> open{&nodes_.emplace_back()};
    open[0]->is_list = true;
    for (const auto& [word, e] : line.items()) {
      if (word == ")") {
        open.pop_back();
        continue;
      }
      checker::Sexp& node = nodes_.emplace_back();
      open.back()->items.push_back(&node);
      node.is_list = word == "(";
      node.is_symbol = !node.is_list;
      node.text = e.is_null() ? word : '@' + std::to_string(convert_(e)->id);
      if (node.is_list) open.push_back(&node);
      if (!e.is_null() && session_.names().find(node.text) == nullptr) session_.names().bind(node.text, {convert_(e)});
    }
    return nodes_.front();
  }

  std::ostream& out_;
  const Setting& setting_;
  Effort& effort_;
  Converter convert_;
  Speller spell_;
  checker::Session session_;
  std::vector<Line> lines_;
  std::deque<checker::Sexp> nodes_;
  std::size_t slopes_ = 0;
  std::size_t spent_ = 0;
  std::size_t earned_ = checker::Session::work_of_a_step;
  std::uint64_t end_ = never;
  bool is_stopped_ = false;
};

}  // namespace ksmt::detail::proof
