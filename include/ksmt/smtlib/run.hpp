// Runs a script on a solver, answering each command as it arrives.
#pragma once

#include "ksmt/smtlib/lexer.hpp"
#include "ksmt/smtlib/queries.hpp"

namespace ksmt::detail::script {

class Interpreter {
 public:
  Interpreter(smtlib::Backend& solver, std::istream& in, std::ostream& out, const smtlib::Settings& settings)
      : solver_(solver),
        out_(out),
        settings_(settings),
        lexer_(in, settings.interactive),
        stack_(solver.context(), settings),
        options_(solver.options(), stack_, settings, solver.proof_source()),
        queries_(solver, stack_, settings, options_.numbers()) {}

  bool run() {
    if (settings_.proof != nullptr) {
      if (solver_.proof_source() == nullptr) throw Error("run: a certificate needs a solver with observe::Certificate");
      solver_.proof_source()->record();
      *settings_.proof << certificate_heading << std::flush;
    }
    while (running_ && out_) {
      // Until it is known to be something else, a command may be an assertion.
      command_ = Command::assert_formula;
      place_.reset();
      try {
        step();
      } catch (const Refusal& refusal) {
        fail(refusal.place, refusal.cause);
      } catch (const std::bad_alloc&) {
        give_up("out of memory");
      } catch (const Error& error) {
        fail(place_.value_or(lexer_.place()), error.what());
      } catch (const std::ios_base::failure& error) {
        give_up("the input cannot be read: " + error.code().message());
      } catch (...) {
        assert_tracked();
        throw;
      }
    }
    assert_tracked();
    return !failed_ && !out_.fail();
  }

 private:
  void step() {
    const Sexp* const s = lexer_.next();
    if (s == nullptr) {
      running_ = false;
      return;
    }
    place_ = s->place;
    const CommandForm& form = form_of(*s);
    command_ = form.command;
    if (command_ == Command::check_sat || command_ == Command::check_sat_assuming) ++checks_;
    require_form(*s, form);
    if (is_query(command_)) return query(*s);
    const bool was_printing = options_.print_success() && command_ == Command::reset;
    const bool supported = change(*s);
    if (pass_on_assertions(stack_, solver_)) queries_.forget_answer();
    if (!supported) {
      respond(unsupported);
    } else if (was_printing || options_.print_success()) {
      respond("success");
    }
  }

  /// Returns whether the command is supported.
  bool change(const Sexp& s) {
    if (introduces(command_)) {
      stack_.introduce(s, command_);
      if (command_ == Command::declare && stack_.hides_builtin(s))
        remark(s, shown(declared_name(s).text) + " is declared, which hides the built-in meaning of that name");
      if (command_ == Command::define_recursive && !stack_.declarations().empty()) note_if_set_aside(s);
      return true;
    }
    switch (command_) {
      case Command::assert_formula: add(s); break;
      case Command::objective: stack_.add_objective(s); break;
      case Command::push:
        pass_on_assertions(stack_, solver_);
        solver_.push(stack_.push(s));
        break;
      case Command::pop: pop(s); break;
      case Command::reset:
      case Command::reset_assertions: reset(); break;
      case Command::ignore: return true;
      case Command::set_logic:
        if (!s[1].is_symbol()) refuse(s[1], "expected the name of a logic, found " + shown(text_of(s[1])));
        options_.set_logic(s[1].text);
        return true;
      case Command::set_info: return !keyword_of(s[1]).empty();
      case Command::set_option: return options_.set(s);
      default: running_ = false;
    }
    queries_.forget_answer();
    return true;
  }

  void query(const Sexp& s) {
    switch (command_) {
      case Command::check_sat:
      case Command::check_sat_assuming:
        respond(queries_.check(s, !refused_level_));
        if (settings_.print_models && queries_.has_model()) respond_with_values(s, queries_.model(s));
        if (settings_.proof != nullptr) write_proof(s);
        return;
      case Command::echo:
        if (s[1].type != Sexp::Type::string) refuse(s[1], "expected a string, found " + shown(text_of(s[1])));
        return respond(string_text(s[1].text));
      case Command::get_assertions:
        require_option(s, options_.produce_assertions(), ":produce-assertions");
        return respond(queries_.assertions());
      case Command::get_unsat_core:
        require_option(s, options_.produce_cores(), ":produce-unsat-cores");
        return respond(queries_.core(s));
      case Command::get_proof:
        if (solver_.proof_source() == nullptr) return respond(unsupported);
        require_option(s, options_.produce_proofs(), ":produce-proofs");
        return respond(queries_.proof(s, checks_));
      case Command::get_assignment: return respond(queries_.assignment(s));
      case Command::get_info: return respond(queries_.info(s));
      case Command::get_model: return respond_with_values(s, queries_.model(s));
      case Command::get_objectives: return respond(queries_.objectives(s));
      case Command::get_option: return respond(options_.get(keyword_of(s[1])));
      case Command::get_unsat_assumptions: return respond(queries_.unsat_assumptions(s));
      case Command::get_value: return respond_with_values(s, queries_.values(s));
      default: return respond(unsupported);
    }
  }

  void write_proof(const Sexp& s) {
    queries_.write_proof(*settings_.proof, checks_);
    if (!settings_.proof->flush()) refuse(s, "the certificate cannot be written");
  }

  void add(const Sexp& s) {
    Assertion& assertion = add_or_set_aside(s);
    if (options_.produce_assertions()) assertion.text = text_of(s[1]);
    assertion.tracked = assertion.name && options_.produce_cores();
  }

  Assertion& add_or_set_aside(const Sexp& s) {
    try {
      return stack_.add(s);
    } catch (const Refusal& refusal) {
      if (!refusal.lacking) throw;
      Assertion& assertion = stack_.set_aside(s, refusal.cause);
      note(refusal.place, "the assertion is set aside: " + refusal.cause, options_.diagnostics_on_stdout());
      return assertion;
    }
  }

  void note_if_set_aside(const Sexp& s) {
    const Declaration& last = stack_.declarations().back();
    if (!last.lack.empty() && !last.condition.is_null()) remark(s, "the recursion is set aside: " + last.lack);
  }

  void note(Place place, const std::string& text, bool among_responses) {
    std::ostream* const channel = among_responses ? &out_ : settings_.diagnostics;
    const smtlib::ScriptError placed(settings_.name, place.line, place.column, text);
    if (channel != nullptr) *channel << "; " << one_line(placed.what()) << '\n' << std::flush;
  }

  /// A client that asks for `success` takes each line for a response, so it gets none of these among them.
  void remark(const Sexp& at, const std::string& text) {
    note(at.place, text, options_.diagnostics_on_stdout() && !options_.print_success());
  }

  void respond_with_values(const Sexp& s, const std::string& response) {
    if (queries_.take_rounded())
      remark(s, "an irrational value is rounded to " + std::to_string(NumberStyle::rounded_digits) + " digits");
    respond(response);
  }

  /// What was only assumed, for the sake of cores or of recursion, must be among the assertions that the script leaves
  /// behind.
  void assert_tracked() {
    const std::vector<Assertion>& all = stack_.assertions();
    if (std::none_of(all.begin(), all.end(), [](const Assertion& a) { return a.tracked; })) return;
    solver_.pop(stack_.depth());
    std::size_t level = 0;
    for (const Assertion& assertion : all) {
      solver_.push(assertion.level - level);
      level = assertion.level;
      if (assertion.tracked || level > 0) solver_.add(assertion.formula);
    }
    solver_.push(stack_.depth() - level);
  }

  void pop(const Sexp& s) {
    pass_on_assertions(stack_, solver_);
    solver_.pop(stack_.pop(s));
    if (refused_level_ > stack_.depth()) refused_level_.reset();
  }

  void reset() {
    const Options kept = solver_.options();
    solver_.reset();
    solver_.options() = kept;
    refused_level_.reset();
    if (command_ == Command::reset_assertions) return stack_.reset_assertions();
    stack_.reset();
    options_.reset();
  }

  static void require_option(const Sexp& s, bool is_set, const char* option) {
    if (!is_set) refuse(s, std::string(s[0].text) + " needs (set-option " + option + " true) before the assertions");
  }

  void respond(std::string_view response) { out_ << response << '\n' << std::flush; }

  void fail(Place place, const std::string& cause) {
    respond(smtlib::ScriptError(settings_.name, place.line, place.column, cause).response());
    failed_ = true;
    if (is_query(command_)) return;
    running_ = running_ && settings_.interactive;
    if (command_ != Command::assert_formula && command_ != Command::define_recursive) return;
    if (!refused_level_) refused_level_ = stack_.depth();
    queries_.forget_answer();
  }

  void give_up(const std::string& cause) {
    fail(place_.value_or(lexer_.place()), cause);
    running_ = false;
  }

  smtlib::Backend& solver_;
  std::ostream& out_;
  const smtlib::Settings& settings_;
  Lexer lexer_;
  Stack stack_;
  ScriptOptions options_;
  Queries queries_;
  Command command_ = Command::exit;
  std::optional<Place> place_;
  std::optional<std::size_t> refused_level_;  // the lowest that lacks an assertion
  std::size_t checks_ = 0;
  bool running_ = true;
  bool failed_ = false;
};

}  // namespace ksmt::detail::script

namespace ksmt::smtlib {

/// Writes the responses, errors among them, to `out`. Returns whether there was no error.
inline bool run(Backend& solver, std::istream& in, std::ostream& out, const Settings& settings = {}) {
  if (!in) throw Error(settings.name + " cannot be read");
  const detail::DefaultFloatingPoint floating_point;
  return detail::script::Interpreter(solver, in, out, settings).run();
}

/// The script adds to what the solver holds, and leaves its assertions, open scopes and options there.
template <class Solver>
  requires(!std::derived_from<Solver, Backend>)
bool run(Solver& solver, std::istream& in, std::ostream& out, const Settings& settings = {}) {
  SolverBackend<Solver> backend(solver);
  return run(backend, in, out, settings);
}

}  // namespace ksmt::smtlib
