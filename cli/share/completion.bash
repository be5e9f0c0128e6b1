# Bash completion for jfif and jfif-dump. Flags and their choices come from the programs' own help.

_jfif_complete() {
  local word=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} command=("$1") words=
  if [[ ${1##*/} == jfif ]]; then
    case $COMP_CWORD:${COMP_WORDS[1]} in
      1:*) words='optimize encode decode transform compare exec --help --version' ;;
      *:optimize | *:encode | *:decode | *:transform | *:compare | *:exec) command+=("${COMP_WORDS[1]}") ;;
      *) return ;;
    esac
  fi
  if [[ -z $words && $word == -* ]]; then
    words=$("${command[@]}" --help | sed -nE 's/^  (-[a-z],)?(--[a-z0-9-]+).*/\2/p')
  elif [[ -z $words && $previous == --* ]]; then
    words=$("${command[@]}" --help | awk -v flag="$previous" '$1 == flag && $2 ~ /\|/ { gsub(/\|/, " ", $2); print $2 }')
  fi
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}

complete -o default -F _jfif_complete jfif jfif-dump
