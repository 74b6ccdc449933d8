# Completion for bash. The command itself knows what may follow.
# shellcheck shell=bash
_myosplit() {
  local line=${COMP_LINE:0:COMP_POINT} words
  read -r -a words <<<"$line"
  [[ $line != *" " ]] || words+=("")
  mapfile -t COMPREPLY < <("$1" --complete "${words[@]:1}" 2>/dev/null)
}
complete -o default -o nospace -F _myosplit myosplit
