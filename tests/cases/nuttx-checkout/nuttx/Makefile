include tools/Unix.mk

apps_preconfig:
	cp ../apps/Kconfig.in ../apps/Kconfig
	touch .dirlinks
	mkdir -p boards/dummy && cp ../board/Kconfig boards/dummy
