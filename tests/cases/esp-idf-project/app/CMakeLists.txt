include($ENV{IDF_PATH}/tools/cmake/project.cmake)
