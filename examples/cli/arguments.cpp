// Reads the command line, and answers `--help` and `--version`.
#include "arguments.hpp"

#include <CLI/CLI.hpp>
#include <cmath>

#include "ksmt/number/literal.hpp"
#include "ksmt/support/version.hpp"
#include "peer_flags.hpp"

namespace cli {
namespace {

/// Adds an option whose value is a number, read exactly. `take` returns whether the number is one of the `wanted`.
void add_number(CLI::App& app, const std::string& flag, const char* placeholder, const char* help, const char* wanted,
                const std::function<bool(const ksmt::Rational&)>& take) {
  const auto read = [=](const std::string& text) {
    try {
      if (take(ksmt::rational(text))) return;
    } catch (const ksmt::Error& error) {
      throw CLI::ValidationError(flag, error.what());
    }
    throw CLI::ValidationError(flag, "'" + text + "' is not " + wanted);
  };
  app.add_option_function<std::string>(flag, read, help)->type_name(placeholder);
}

void add_number_format(CLI::App& app, ksmt::smtlib::NumberFormat& format) {
  const auto read = [&](const std::string& name) {
    using enum ksmt::smtlib::NumberFormat;
    const std::map<std::string, ksmt::smtlib::NumberFormat> formats{
        {"exact", exact}, {"rational", rational}, {"decimal", decimal}, {"z3", z3}};
    if (!formats.contains(name))
      throw CLI::ValidationError("--numbers", "'" + name + "' is not exact, rational, decimal or z3");
    format = formats.at(name);
  };
  app.add_option_function<std::string>(
         "--numbers", read, "Print values as exact (the default), rational for programs, decimal for people, or z3")
      ->type_name("FORMAT");
}

void add_shares(CLI::App& app, ksmt::Schedule& schedule) {
  const auto read = [&](const std::vector<std::string>& settings) {
    for (const std::string& setting : settings) {
      const std::size_t sign = setting.find('=');
      const std::string name = setting.substr(0, sign);
      if (sign == std::string::npos || !schedule.contains(name)) {
        throw CLI::ValidationError("--share", "'" + setting + "' is not the name of a method, '=' and a ratio");
      }
      try {
        schedule[name].ratio = ksmt::rational(setting.substr(sign + 1)).to_double();
      } catch (const ksmt::Error& error) {
        throw CLI::ValidationError("--share", error.what());
      }
    }
  };
  app.add_option_function<std::vector<std::string>>(
         "--share", read, "Give a method so many times the work of the search; 0 turns it off")
      ->type_name("METHOD=RATIO")
      ->allow_extra_args(false);
}

void add_limits(CLI::App& app, Arguments& arguments) {
  ksmt::Options& options = arguments.options;
  add_number(app, "--timeout", "SECONDS", "Answer unknown when a check takes longer", "positive", [&](const auto& q) {
    options.timeout = std::chrono::duration<double>(q.to_double());
    return q > 0;
  });
  add_number(app, "--total-timeout", "SECONDS", "Answer unknown once the program has run so long", "positive",
             [&](const auto& q) {
               arguments.total_timeout = std::chrono::duration<double>(q.to_double());
               return q > 0;
             });
  add_number(app, "--work-limit", "N", "Answer unknown when a check counts more work, about 1e8 a second",
             "a positive integer below 2^63", [&](const auto& q) {
               options.work_limit = static_cast<std::uint64_t>(q.to_long().value_or(0));
               return q.to_long().value_or(0) > 0;
             });
  add_number(app, "--memory", "MB", "Answer unknown when a check needs more", "a size in megabytes",
             [&](const auto& q) {
               const long bytes = floor(q * (1 << 20)).to_long().value_or(0);
               options.memory_limit = static_cast<std::size_t>(bytes);
               return bytes > 0;
             });
  add_number(app, "--delta", "D", "Allow delta-sat: non-linear atoms hold to within D", "positive", [&](const auto& q) {
    options.delta = q;
    return q > 0;
  });
  add_number(app, "--gap", "G", "Stop optimising when the bounds are this near; the default is 1e-6",
             "a number from 0 on", [&](const auto& q) {
               options.gap = q.to_double();
               return q >= 0 && std::isfinite(options.gap);
             });
  add_number(app, "--threads", "N", "Share the boxes of large terms among so many threads", "from 1 to 1024",
             [&](const auto& q) {
               options.threads = static_cast<std::size_t>(q.to_long().value_or(0));
               return q.is_integer() && q >= 1 && q <= 1024;
             });
  add_number(app, "--seed", "N", "Seed the random choices", "a natural number below 2^63", [&](const auto& q) {
    options.seed = static_cast<std::uint64_t>(q.to_long().value_or(0));
    return q.to_long().value_or(-1) >= 0;
  });
}

}  // namespace

Arguments read_arguments(int argc, char** argv) {
  Arguments arguments;
  std::string file = "-";
  CLI::App app("Decides SMT-LIB scripts over reals and integers, with polynomials and transcendental functions.",
               "ksmt");
  app.footer(
      "Answers go to standard output, and all else to standard error. Ctrl-C answers unknown.\n"
      "The usual flags of Z3, cvc5 and dReal are accepted too.\n"
      "The exit status is 0 after any answer, and 1 after an error.");
  app.set_version_flag("--version", std::string("ksmt ").append(ksmt::version));
  app.add_option("FILE", file, "The script; without it, commands are answered as they arrive")->type_name("");
  app.add_flag("--model", arguments.model, "Print a model after each sat");
  app.add_option("--proof", arguments.proof, "Write a certificate for each answer, which ksmt-check reads")
      ->type_name("FILE");
  add_number_format(app, arguments.numbers);
  add_limits(app, arguments);
  add_shares(app, arguments.options.schedule);
  app.add_flag("--strict-domains", arguments.options.strict_domains, "A solution must make every term defined");
  app.add_flag("--stats", arguments.stats, "Print statistics after each check");
  app.add_flag("--progress", arguments.progress, "Show a live line during a long check");
  app.add_flag("--trace", arguments.trace, "Print the rules as they fire");
  app.add_flag("--audit", arguments.audit, "Re-check every lemma; a failure is an error in place of the answer");
  try {
    const auto takes_value = [&](const std::string& flag) {
      const CLI::Option* const option = flag.starts_with("--") ? app.get_option_no_throw(flag) : nullptr;
      return option != nullptr && option->get_items_expected_min() > 0;
    };
    std::vector<std::string> words = translate_peer_flags({argv + 1, argv + argc}, takes_value, arguments);
    std::reverse(words.begin(), words.end());
    app.parse(words);
  } catch (const ksmt::Error& error) {
    app.exit(CLI::ValidationError(error.what()));
    arguments.exit_status = 1;
  } catch (const CLI::ParseError& error) {
    arguments.exit_status = app.exit(error) == 0 ? 0 : 1;
  }
  if (file != "-") arguments.file = file;
  return arguments;
}

}  // namespace cli
