#compdef jfif jfif-dump
# Zsh completion for jfif and jfif-dump. Flags and their choices come from the programs' own help.

local -a command=("$words[1]") choices
if [[ $service == jfif ]]; then
  if ((CURRENT == 2)); then
    compadd -- optimize encode decode transform compare exec --help --version
    return
  fi
  command+=("$words[2]")
fi
local help=$("${command[@]}" --help 2>/dev/null)
if [[ $PREFIX == -* ]]; then
  choices=(${(f)"$(sed -nE 's/^  (-[a-z],)?(--[a-z0-9-]+).*/\2/p' <<<$help)"})
else
  choices=(${(s:|:)"$(awk -v flag="$words[CURRENT-1]" '$1 == flag && $2 ~ /\|/ { print $2 }' <<<$help)"})
fi
if (($#choices)); then compadd -a choices; else _files; fi
