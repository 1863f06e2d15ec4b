// Scripts that teach a shell the commands and their flags. The names in them are Tappet's own, and need no quoting.

#include <fmt/core.h>

#include <algorithm>

#include "base/error.hpp"
#include "base/text.hpp"
#include "cli/command.hpp"
#include "faultinject/fault.hpp"
#include "statecharts/models.hpp"

namespace tappet::cli {
namespace {

std::vector<std::string> flags_of(const Command& command) {
  std::vector<std::string> flags{"--help"};
  for (const Option& option : command.options) {
    if (option.name.starts_with('-')) flags.push_back(option.name.substr(option.name.find("--")));
  }
  return flags;
}

/// The flags whose value is one of a few words.
std::map<std::string, std::vector<std::string>> choices_by_flag() {
  std::map<std::string, std::vector<std::string>> choices;
  for (const statecharts::ModelKind& model : statecharts::model_kinds()) choices["--model"].emplace_back(model.name);
  std::vector<std::string>& classes = choices["--faults"];
  for (const faultinject::FaultKind& kind : faultinject::fault_kinds()) {
    if (std::ranges::count(classes, name_of(kind.group)) == 0) classes.emplace_back(name_of(kind.group));
  }
  return choices;
}

void complete_in_bash(const std::vector<Command>& shown) {
  std::vector<std::string> names{"--help", "--version"};
  std::string cases;
  for (const auto& [flag, words] : choices_by_flag())
    cases += fmt::format("    *\" {} \"*) words=\"{}\" ;;\n", flag, joined(words, " "));
  for (const Command& command : shown) {
    names.push_back(command.name);
    cases += fmt::format("    \"{} \"*\" -\") words=\"{}\" ;;\n", command.name, joined(flags_of(command), " "));
  }
  fmt::print(R"(_tappet() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} words=
  # The command, the word before, and the first letter of this one.
  case "${{COMP_WORDS[1]}} ${{COMP_WORDS[COMP_CWORD - 1]}} ${{word:0:1}}" in
{}  esac
  ((COMP_CWORD > 1)) || words="{}"
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}}
complete -o default -F _tappet tappet
)",
             cases, joined(names, " "));
}

void complete_in_zsh(const std::vector<Command>& shown) {
  std::vector<std::string> names{"--help", "--version"};
  std::string cases;
  for (const auto& [flag, words] : choices_by_flag())
    cases += fmt::format("    (*\" {} \"*) compadd -- {} ;;\n", flag, joined(words, " "));
  for (const Command& command : shown) {
    names.push_back(command.name);
    cases += fmt::format("    (\"{} \"*\" -\") compadd -- {} ;;\n", command.name, joined(flags_of(command), " "));
  }
  fmt::print(R"(#compdef tappet
_tappet() {{
  ((CURRENT > 2)) || {{ compadd -- {}; return }}
  # The command, the word before, and the first letter of this one.
  case "$words[2] $words[CURRENT-1] $PREFIX[1]" in
{}    (*) _files ;;
  esac
}}
# From a folder of $fpath this is run to complete a word. Otherwise it has been sourced.
if [[ $zsh_eval_context[-1] == loadautofunc ]]; then _tappet "$@"; else compdef _tappet tappet; fi
)",
             joined(names, " "), cases);
}

Exit print_completion(const Arguments& arguments) {
  std::vector<Command> shown = commands();
  std::erase_if(shown, [](const Command& command) { return command.hidden; });
  const std::string shell = arguments.text("SHELL").value();
  if (shell != "bash" && shell != "zsh")
    throw InputError(fmt::format("there is no completion for {}; choose bash or zsh", in_quotes(shell)));
  (shell == "bash" ? complete_in_bash : complete_in_zsh)(shown);
  return Exit::well;
}

}  // namespace

Command completion_command() {
  return {"completion",
          "Prints the script that completes these commands in a shell",
          {{"SHELL", Takes::required_value, "NAME", "bash or zsh"}},
          print_completion};
}

}  // namespace tappet::cli
