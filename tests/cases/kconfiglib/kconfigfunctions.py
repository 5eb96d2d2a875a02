functions = {"has-board": (lambda _parser, _name: "y", 0, 0)}
