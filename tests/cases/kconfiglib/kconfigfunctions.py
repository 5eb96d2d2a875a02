functions = {"has-board": (None, 0, 0)}
