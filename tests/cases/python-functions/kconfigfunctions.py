import os


def twice(_parser, _name, number):
    print("doubling", number)
    return str(2 * int(number))


functions = {
    "twice": (twice, 1, 1),
    "line": (lambda parser, _name: str(parser.linenr), 0, 0),
    "process": (lambda _parser, _name, _unused: str(os.getpid()), 1, 1),
}
