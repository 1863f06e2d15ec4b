// The man page, written from the same descriptions of the commands as the parser and its help.

#include <fmt/core.h>

#include "cli/command.hpp"

namespace tappet::cli {
namespace {

std::string roff(std::string_view text) {
  std::string escaped = text.starts_with('.') || text.starts_with('\'') ? "\\&" : "";
  for (const char letter : text) {
    if (letter == '\\' || letter == '-') escaped += '\\';
    if (letter != '`') escaped += letter;
  }
  return escaped;
}

void print_section(const Command& command) {
  std::string usage = command.name;
  for (const Option& option : command.options) {
    if (!option.name.starts_with('-')) usage += " " + option.name + (option.takes == Takes::many_values ? "..." : "");
  }
  fmt::print(".SS tappet {}\n{}.\n", roff(usage), roff(command.summary));
  for (const Option& option : command.options) {
    const bool valued = option.name.starts_with('-') && option.takes != Takes::nothing;
    fmt::print(".TP\n\\fB{}\\fR{}\n{}.\n", roff(option.name), valued ? " \\fI" + roff(option.value_name) + "\\fR" : "",
               roff(option.help));
  }
}

Exit print_manual(const Arguments& /*arguments*/) {
  fmt::print(R"(.TH TAPPET 1 "" "tappet {}" "User Commands"
.SH NAME
tappet \- run a station plan as a distributed railway interlocking
.SH SYNOPSIS
\fBtappet\fR \fICOMMAND\fR [\fIARGUMENT\fR]...
.br
\fBtappet\fR \fB\-\-help\fR | \fB\-\-version\fR
.SH DESCRIPTION
Tappet runs each signal, point and track circuit of a station as a statechart on a node of its own.
It checks, simulates, runs, deploys, injects faults into and proves that one logic.
It is for engineering, research and teaching, and is not certified for use on a railway.
.PP
A station is a file of Tappet's YAML, railML 2 or 3, RobustRailS XML or TS2 JSON.
A duration carries a unit, as in 50ms, 30s, 10m or 2h.
Results go to standard output, and progress to standard error.
.SH COMMANDS
)",
             version());
  for (const Command& command : commands()) {
    if (!command.hidden) print_section(command);
  }
  fmt::print(R"(.SH EXIT STATUS
.TP
0
All is well.
.TP
1
A finding: an error in a table, a hazard, a divergence or a refuted property.
.TP
2
Unusable input or arguments.
.TP
3
Undecided.
.SH ENVIRONMENT
.TP
.B TAPPET_ABC
The model checker that \fBprove\fR runs, if not berkeley\-abc or abc on the PATH.
.SH EXAMPLES
.nf
tappet run /usr/share/tappet/examples/passing\-loop.yaml \-\-speed 5
tappet campaign station.railml \-\-out fmea
.fi
.SH FILES
.TP
.I /usr/share/tappet/examples
Stations and scenarios.
.TP
.I /usr/share/doc/tappet/README.md
The start of the full manual.
)");
  return Exit::well;
}

}  // namespace

Command manual_command() { return {"manual", "Prints the man page", {}, print_manual, true}; }

}  // namespace tappet::cli
