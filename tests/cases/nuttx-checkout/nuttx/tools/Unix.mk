KCONFIG_LIB = $(shell command -v menuconfig)
KCONFIG_MENUCONFIG = echo own menu

menuconfig:
	@$(KCONFIG_MENUCONFIG) --version | cut -c1-5

savedefconfig:
	$(call disable,defconfig.tmp,CONFIG_PASSWORD)
	grep "^CONFIG_ARCH" .config >> defconfig.tmp
	echo "# A \"board\"" > warning.tmp
