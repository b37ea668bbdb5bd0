# Completion for one of Windfall's tools. It needs only bash 3.2, and not bash-completion.
# shellcheck shell=bash

_windfall_offer() {
    local word
    while IFS= read -r word; do
        COMPREPLY+=("$word")
    done < <(compgen "$@")
}

# _TOOL_options VERB prints the verb's options. _TOOL_values VERB OPTION prints the option's
# choices, if any, and fails if what follows the option is a file.
_windfall() {
    local tool=$1 verbs=$2 verb=${2:+${COMP_WORDS[1]}} words
    local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]}
    COMPREPLY=()
    # Bash makes three words of --option=value.
    if [[ $current == = ]]; then
        current=
    elif [[ $previous == = ]]; then
        previous=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    if [[ $verbs && $COMP_CWORD == 1 ]]; then
        [[ $current != -* ]] || verbs='--help --version'
        _windfall_offer -W "$verbs" -- "$current"
    elif words=$("_${tool}_values" "$verb" "$previous"); then
        _windfall_offer -W "$words" -- "$current"
    elif [[ $current == -* ]]; then
        _windfall_offer -W "$("_${tool}_options" "$verb")" -- "$current"
    else
        _windfall_offer -f -- "$current"
    fi
}
