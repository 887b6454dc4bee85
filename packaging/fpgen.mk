# Regenerates a function when its config, a table that it reads, FPGEN or FPGEN_FLAGS changes. In a
# Makefile for GNU make:
#
#     include fpgen.mk
#     $(eval $(call fpgen_rule,sine.json,motor_sin,generated))
#
# The arguments are the config, its "name", and the folder for the files. motor_sin.c and
# motor_sin.h in that folder can then be prerequisites like any others.

FPGEN ?= fpgen

# fpgen leaves an unchanged file untouched, so a stamp records that it ran. The command, with a sum
# of each file that it reads, is kept in a file that is rewritten only when it differs. The default
# goal is put back, so that these rules can stand anywhere.
define fpgen_rule
fpgen_goal := $$(.DEFAULT_GOAL)
$3/$2.command: fpgen-always
	@mkdir -p $$(@D)
	@printf '%s\n' $$(FPGEN) $$(FPGEN_FLAGS) $1 >$$@.new
	@$$(FPGEN) $$(FPGEN_FLAGS) --list-inputs $1 2>/dev/null | while IFS= read -r input; do cksum <"$$$$input"; done >>$$@.new
	@if cmp -s $$@.new $$@; then rm $$@.new; else rm -f $3/$2.stamp; mv $$@.new $$@; fi
$3/$2.stamp: $1 $3/$2.command $(if $(word 3,$(wildcard $3/$2.c $3/$2.h $3/$2_test.c)),,fpgen-always)
	$$(FPGEN) $$(FPGEN_FLAGS) -o $3 $1
	@touch $$@
$3/$2.c $3/$2.h $3/$2_test.c: $3/$2.stamp ;
.PHONY: fpgen-always
.DEFAULT_GOAL := $$(fpgen_goal)
endef
