find_package(Zephyr REQUIRED)
