-include .config
include tools/Unix.mk

apps_preconfig:
	cp ../apps/Kconfig.in ../apps/Kconfig
	touch .dirlinks && echo $(NOTE) $(CONFIG_PASSWORD) $(CONFIG_ARCH_CHIP_CUSTOM_DIR)
	mkdir -p boards/dummy && cp ../board/Kconfig boards/dummy
