include tools/Unix.mk

apps_preconfig:
	cp ../apps/Kconfig.in ../apps/Kconfig
	touch .dirlinks
