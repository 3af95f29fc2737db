# Completes the options of any ptm tool, and their choices, from its --help. All else is a file.
_ptm() {
  local tool=$1 word=$2 previous=$3 help choices
  help=$("$tool" --help 2>/dev/null) || return
  if [[ $word == -* ]]; then
    choices=$(sed -En 's/^  (-[a-z],)?(--[a-z-]+).*/\2/p' <<<"$help")
  elif [[ $previous =~ ^--[a-z-]+$ ]]; then
    choices=$(sed -En "s/^  $previous ([a-z-]+(\|[a-z-]+)+).*/\1/p" <<<"$help")
  fi
  mapfile -t COMPREPLY < <(compgen -W "${choices//|/ }" -- "$word")
}

complete -o default -F _ptm "${BASH_SOURCE[0]##*/}"
