# tconf hook, version 1. `tconf hook --remove` deletes this file, edits included.
TCONF ?= tconf
ifeq ($(and $(filter menuconfig,$(MAKECMDGOALS)),$(TCONF),$(shell command -v $(TCONF) 2>/dev/null)),)
include Makefile
else
typed := $(foreach name,$(.VARIABLES),$(if $(findstring command line,$(origin $(name))),$(name)))
typed := $(foreach name,$(typed),$(if $(findstring -,$(name))$(findstring .,$(name)),,$(name)))
.NOTPARALLEL:
.PHONY: $(MAKECMDGOALS)
menuconfig: ; @$(TCONF) $(foreach name,$(sort $(typed)),"$(name)=$$$(name)")
$(filter-out menuconfig,$(MAKECMDGOALS)): ; @$(MAKE) --no-print-directory -f Makefile $@
endif
