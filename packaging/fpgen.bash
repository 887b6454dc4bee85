# Completion for fpgen.
# shellcheck shell=bash

_fpgen() {
    local word=${COMP_WORDS[COMP_CWORD]} before=${COMP_WORDS[COMP_CWORD - 1]} words=
    local options='--output --set --check --json --explore --plot --list-files --list-inputs
        --example --from --jobs --quiet --help --version --notices'
    local keys='name cos_name sincos_name array_name float_name language description function parameters. input.type input.period
        input.fraction_bits input.scale input.offset input.min input.max output.type
        output.fraction_bits output.scale output.offset output.min output.max output.saturate output.period
        curves. max_error max_relative_error monotonic method target optimize max_table_bytes
        allow_int64 allow_division inputs. where function_file function_name input.name
        function_result declarations unroll_loops truncate int_bits include_paths
        settings. state. outputs. clamp_inputs input.unit output.unit'
    COMPREPLY=()

    # Bash parts KEY=VALUE into three words.
    if [[ $word == = ]]; then
        word=
    elif [[ $before == = ]]; then
        before=${COMP_WORDS[COMP_CWORD - 2]}
    fi
    case $before in
    -o | --output)
        mapfile -t COMPREPLY < <(compgen -d -- "$word")
        return
        ;;
    --from)
        mapfile -t COMPREPLY < <(compgen -f -- "$word")
        return
        ;;
    -j | --jobs) return ;;
    --set)
        mapfile -t COMPREPLY < <(compgen -W "$keys" -- "$word")
        compopt -o nospace 2>/dev/null
        return
        ;;
    --example) words=$("${COMP_WORDS[0]}" --example 2>/dev/null | cut -d ' ' -f 1) ;;
    input.type | output.type) words='int8 uint8 int16 uint16 int32 uint32' ;;
    target) words='generic cortex-m0 cortex-m4 rv32 avr msp430 rv32e attiny simd cortex-m0+ cortex-m3 cortex-m7
        cortex-m33 rp2040 rp2350 esp8266 esp32 esp32-c3 atmega328p stm8 8051 pic z80' ;;
    optimize) words='size speed' ;;
    language) words='c rust' ;;
    method) words='classic search' ;;
    monotonic | allow_int64 | allow_division | clamp_inputs | output.saturate) words='true false' ;;
    *) [[ $word == -* ]] && words=$options ;;
    esac
    if [[ -n $words ]]; then
        mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
    else
        mapfile -t COMPREPLY < <(compgen -f -X '!*.json' -- "$word"; compgen -d -- "$word")
    fi
}

complete -o filenames -F _fpgen fpgen
