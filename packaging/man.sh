#!/usr/bin/env bash
# Writes the man page from the program's own help, so that the two cannot differ.
# Usage: packaging/man.sh BINARY OUT.gz
set -euo pipefail

# The defaults of --threads and --workers would be those of the machine that builds.
help=$("$1" --help | sed -E '1,2d; /^$/d; /^  --(threads|workers) /s/\([0-9]+\)$/(the cores)/; s/-/\\-/g')

gzip -9n >"$2" <<PAGE
.TH SAWPLAN 1 "" "$("$1" --version)"
.SH NAME
sawplan \- plan how a circular saw roughs a stone block
.SH SYNOPSIS
.B sawplan
.I command
.RI [ flags ]
.SH DESCRIPTION
From a blank and a target mesh, sawplan plans the cuts that take the waste off in big blocks,
with their volumes, times and a program for a 5-axis saw.
Check the machine's figures and dry-run every program before it meets stone.
.SH COMMANDS
$(sed -E '/^Exit status/d; s/^Usage: /.SS /; s/^  (\\-\\-[^ ]+( [A-Z][^ ]*)?) +/.TP\n.B \1\n/' <<<"$help")
.SH EXIT STATUS
$(sed -n 's/^Exit status: //p' <<<"$help")
.SH FILES
.TP
.I /etc/default/sawplan
The service's flags, as lines of SAWPLAN_FLAG=value.
.TP
.I /var/lib/sawplan
The service's store.
.TP
.I /usr/share/doc/sawplan
The manual, the description of the API, and examples.
.SH EXAMPLES
.nf
cd /usr/share/doc/sawplan/examples
sawplan plan statue.json \-\-target statue.stl \-\-out ~/statue
.fi
PAGE
