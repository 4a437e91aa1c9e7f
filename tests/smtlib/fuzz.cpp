// A libFuzzer harness for the reader: no input may crash it, and whatever it accepts must survive being written out.
#include <cstdlib>

#include "ksmt/smtlib/run.hpp"
#include "ksmt/smtlib/write.hpp"

namespace {

using namespace ksmt;

void require(bool holds) {
  if (!holds) std::abort();
}

/// Gives each answer in turn without solving, and checks that the interpreter keeps to a solver's preconditions.
class Pretender : public smtlib::Backend {
 public:
  Context& context() override { return context_; }
  Options& options() override { return options_; }
  void add(Formula formula) override { require(&formula.context() == &context_); }
  void push(std::size_t levels) override { depth_ += levels; }
  void reset() override { depth_ = 0; }
  Reason reason_unknown() override { return Reason::incomplete; }
  Statistics statistics() override { return {}; }

  void pop(std::size_t levels) override {
    require(levels <= depth_);
    depth_ -= levels;
  }
  Result check(const std::vector<Formula>& assumptions) override {
    assumptions_ = assumptions;
    return answer_ = std::array{Result::sat, Result::unsat, Result::unknown}.at(checks_++ % 3);
  }
  std::vector<Formula> unsat_core() override {
    require(answer_ == Result::unsat);
    return assumptions_;
  }
  std::string value(Expression e) override {
    require(answer_ == Result::sat);
    return e.is_term() ? "0" : "false";
  }

 private:
  Context context_;
  Options options_;
  std::vector<Formula> assumptions_;
  Result answer_ = Result::unknown;
  std::size_t depth_ = 0;
  std::size_t checks_ = 0;
};

void write_and_read_back(const std::string& text) {
  Context context;
  smtlib::Script script;
  try {
    script = smtlib::parse(context, text);
  } catch (const smtlib::ScriptError&) {
    return;
  }
  std::stringstream written;
  smtlib::write(written, script);
  try {
    const smtlib::Script back = smtlib::parse(context, written);
    require(back.assertions.size() >= script.assertions.size() && back.assumptions.size() == script.assumptions.size());
  } catch (const smtlib::ScriptError& error) {
    require(std::string_view(error.what()).ends_with(" digits"));  // a computed constant can outgrow any numeral
  }
}

}  // namespace

// NOLINTNEXTLINE(readability-identifier-naming): the name that libFuzzer calls
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  const std::string text(data, size);
  write_and_read_back(text);
  Pretender solver;
  std::istringstream in(text);
  std::ostringstream out;
  smtlib::Settings settings;
  settings.interactive = true;
  settings.print_models = true;
  smtlib::run(solver, in, out, settings);
  return 0;
}
