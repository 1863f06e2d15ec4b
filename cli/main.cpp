#include <CLI/CLI.hpp>
#include <cstdio>
#include <exception>
#include <iostream>

#include "base/error.hpp"
#include "cli/command.hpp"

namespace tappet::cli {
namespace {

void declare(CLI::App& parser, const Option& option) {
  if (option.takes == Takes::nothing) {
    parser.add_flag(option.name)->description(option.help)->disable_flag_override();
    return;
  }
  CLI::Option* declared = parser.add_option(option.name)->description(option.help)->type_name(option.value_name);
  declared->required(option.takes == Takes::required_value);
  if (option.takes != Takes::many_values) return;
  declared->take_all();
  if (declared->get_positional()) declared->expected(0, -1)->allow_extra_args();
}

Arguments collect(const CLI::App& parser, const Command& command) {
  std::map<std::string, std::vector<std::string>> given;
  for (const Option& option : command.options) {
    const CLI::Option* parsed = parser.get_option(option.name.substr(0, option.name.find(',')));
    if (parsed->count() > 0) given[option.name] = parsed->results();
  }
  return Arguments(std::move(given));
}

Exit run(int count, char** words) {
  CLI::App parser("Runs a station plan as a distributed railway interlocking.", "tappet");
  parser.set_version_flag("--version", "tappet " + version());
  parser.require_subcommand(0, 1);
  const std::vector<Command> known = commands();
  for (const Command& command : known) {
    CLI::App* subparser = parser.add_subcommand(command.name, command.summary);
    subparser->group(command.hidden ? "" : "Commands");
    for (const Option& option : command.options) declare(*subparser, option);
  }
  try {
    parser.parse(count, words);
  } catch (const CLI::ParseError& error) {
    return parser.exit(error) == 0 ? Exit::well : Exit::unusable;
  }
  for (const Command& command : known) {
    if (parser.got_subcommand(command.name)) return command.run(collect(*parser.get_subcommand(command.name), command));
  }
  std::cerr << parser.help();
  return Exit::unusable;
}

}  // namespace
}  // namespace tappet::cli

int main(int count, char** words) {
  try {
    const tappet::cli::Exit status = tappet::cli::run(count, words);
    if (std::fflush(stdout) != 0 || std::ferror(stdout) != 0)
      throw tappet::InputError("cannot write to standard output");
    return static_cast<int>(status);
  } catch (const tappet::BrokenInvariant& error) {
    std::cerr << "tappet: this is a fault in Tappet, not in your input: " << error.what() << '\n';
  } catch (const std::exception& error) {
    std::cerr << "tappet: " << error.what() << '\n';
  }
  return static_cast<int>(tappet::cli::Exit::unusable);
}
