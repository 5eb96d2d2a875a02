-include .config
include tools/Unix.mk

apps_preconfig:
	cp ../apps/Kconfig.in ../apps/Kconfig
	touch .dirlinks $(NOTE) $(CONFIG_NOTE)
	mkdir -p boards/dummy && cp ../board/Kconfig boards/dummy
