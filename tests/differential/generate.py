"""Small random Kconfig trees and configs.

Every symbol reads only symbols made before it and selects only symbols made after it, so no tree has a loop.
"""

import random
from dataclasses import dataclass, field

LOGIC = ("bool", "tristate")
NUMBERS = {"int": ["0", "1", "2", "5", "10", "64", "-3", "100"], "hex": ["0x0", "0x1", "0xa", "0x10", "0xFF", "20"]}
STRINGS = ['""', '"a"', '"b c"', '"5"', '"y"', r'"q\"uote"', r'"back\\slash"']


@dataclass(frozen=True)
class Language:
    """What the reference tool accepts."""

    modules_line: str
    loose_choices: bool
    classic_spellings: bool = False
    imply: bool = True
    transitional: bool = False
    conditional_depends: bool = False
    shared_members: bool = False


@dataclass(frozen=True)
class Symbol:
    name: str
    kind: str


@dataclass
class Generator:
    dice: random.Random
    language: Language
    symbols: list[Symbol] = field(default_factory=list)
    # Bools and tristates that are already selected or implied, and have yet to be defined.
    promised: list[Symbol] = field(default_factory=list)
    defined_once: set[Symbol] = field(default_factory=set)
    # Each member of a choice, with the symbols that its choice may read.
    members: list[tuple[Symbol, list[Symbol]]] = field(default_factory=list)
    names: int = 0

    def chance(self, probability: float) -> bool:
        return self.dice.random() < probability

    def new_symbol(self, kind: str) -> Symbol:
        self.names += 1
        return Symbol(f"S{self.names}", kind)

    def constant(self, kind: str) -> str:
        return self.dice.choice(NUMBERS.get(kind) or (STRINGS if kind == "string" else ["y", "y", "m", "n"]))

    def operand(self, kind: str, known: list[Symbol]) -> str:
        alike = [symbol.name for symbol in known if symbol.kind == kind]
        return self.dice.choice(alike) if alike and self.chance(0.3) else self.constant(kind)

    def term(self, known: list[Symbol]) -> str:
        if not known or self.chance(0.06):
            return self.dice.choice(["y", "n", "UNDEFINED"] + (["m"] if self.symbols[0].name == "MODULES" else []))
        symbol = self.dice.choice(known[-3:] if self.chance(0.5) else known)
        if symbol.kind in LOGIC and self.chance(0.8):
            return symbol.name
        if symbol.kind == "bool":
            # conf 6.12 takes a symbol for an expression in `BOOL != y`, and reads memory that is not one.
            return f"{symbol.name} {self.dice.choice(['= y', '= n', '!= n'])}"
        relations = ["=", "!=", "<", "<=", ">", ">="] if symbol.kind in NUMBERS or self.chance(0.2) else ["=", "!="]
        return f"{symbol.name} {self.dice.choice(relations)} {self.operand(symbol.kind, known)}"

    def expression(self, known: list[Symbol], depth: int = 0) -> str:
        roll = self.dice.random()
        if depth == 2 or roll < 0.55:
            return self.term(known)
        left = self.expression(known, depth + 1)
        if roll < 0.68:
            return f"!({left})"
        return f"({left} {'&&' if roll < 0.82 else '||'} {self.expression(known, depth + 1)})"

    def condition(self, known: list[Symbol], probability: float) -> str:
        return f" if {self.expression(known)}" if self.chance(probability) else ""

    def depends(self, known: list[Symbol], probability: float) -> list[str]:
        lines = [f"\tdepends on {self.expression(known)}" for _ in range(2) if self.chance(probability / 2)]
        return [line + self.condition(known, 0.3) for line in lines] if self.language.conditional_depends else lines

    def forces(self, known: list[Symbol]) -> list[str]:
        lines = []
        while self.chance(0.25):
            if not self.promised or self.chance(0.6):
                self.promised.append(self.new_symbol(self.dice.choice(LOGIC)))
            word = self.dice.choice(["select", "select", "imply" if self.language.imply else "select"])
            lines.append(f"\t{word} {self.dice.choice(self.promised).name}{self.condition(known, 0.3)}")
        return lines

    def definition(self, symbol: Symbol, known: list[Symbol]) -> list[str]:
        has_prompt = self.chance(0.75)
        spelling = "boolean" if symbol.kind == "bool" and self.language.classic_spellings else symbol.kind
        prompt = f' "{symbol.name.lower()}"{self.condition(known, 0.2)}' if has_prompt else ""
        lines = [f"{'menuconfig' if has_prompt and self.chance(0.1) else 'config'} {symbol.name}"]
        lines += [f"\t{spelling}{prompt}", *self.depends(known, 0.6)]
        while self.chance(0.45):
            value = self.expression(known) if symbol.kind in LOGIC and self.chance(0.4) else self.operand(symbol.kind, known)
            lines.append(f"\tdefault {value}{self.condition(known, 0.45)}")
        while symbol.kind in NUMBERS and self.chance(0.4):
            base = 16 if symbol.kind == "hex" else 10
            low, high = sorted((self.constant(symbol.kind) for _ in range(2)), key=lambda text: int(text, base))
            alike = [other.name for other in known if other.kind == symbol.kind]
            if alike and self.chance(0.2):
                low, high = "-3" if base == 10 else "0x0", self.dice.choice(alike)
            lines.append(f"\trange {low} {high}{self.condition(known, 0.3)}")
        if symbol.kind in LOGIC:
            lines += self.forces(known)
        if self.chance(0.1):
            lines += ["\t---help---" if self.language.classic_spellings else "\thelp", "\t  config NOT_A_SYMBOL", ""]
        return lines

    def config(self) -> list[str]:
        if self.promised and self.chance(0.5):
            symbol = self.promised.pop(0)
        else:
            symbol = self.new_symbol(self.dice.choice([*LOGIC, *LOGIC, *LOGIC, "int", "int", "hex", "string"]))
        lines = self.definition(symbol, self.symbols)
        self.symbols.append(symbol)
        return lines

    def renamed(self) -> list[str]:
        """A transitional symbol, and the one that takes its place."""
        kind = self.dice.choice([*LOGIC, "int", "hex", "string"])
        old, new = self.new_symbol(kind), self.new_symbol(kind)
        self.symbols.append(old)
        lines = self.definition(new, self.symbols)
        lines.insert(2, f"\tdefault {old.name}{self.condition(self.symbols, 0.3)}")
        self.symbols.append(new)
        self.defined_once.add(old)
        return [f"config {old.name}", f"\t{kind}", "\ttransitional", *lines]

    def second_definition(self) -> list[str]:
        position = self.dice.randrange(len(self.symbols))
        symbol = self.symbols[position]
        return [] if position == 0 or symbol in self.defined_once else self.definition(symbol, self.symbols[:position])

    def choice(self, depth: int) -> list[str]:
        known, loose = list(self.symbols), self.language.loose_choices
        kind = "tristate" if loose and self.chance(0.3) else "bool"
        members = [self.new_symbol(kind) for _ in range(self.dice.randint(1, 4))]
        new_members = list(members)
        alike = [(member, before) for member, before in self.members if member.kind == kind]
        # An enclosing block may read the member, which would make a loop.
        if self.language.shared_members and depth == 0 and alike and self.chance(0.5):
            shared, known = self.dice.choice(alike)
            members.insert(self.dice.randint(0, len(members)), shared)
        else:
            self.members += [(member, known) for member in members]
        lines = ["choice", f'\tprompt "choice {self.names}"{self.condition(known, 0.2)}', *self.depends(known, 0.3)]
        lines += ["\toptional"] if loose and self.chance(0.2) else []
        while self.chance(0.4):
            lines.append(f"\tdefault {self.dice.choice(members).name}{self.condition(known, 0.5)}")
        dependants = []
        for member in members:
            entry = [f"config {member.name}", f'\t{kind} "member"{self.condition(known, 0.15)}']
            entry += self.depends(known, 0.35) + self.forces(known)
            if loose and self.chance(0.1):
                dependants.append(self.new_symbol("bool"))
                entry += [f"config {dependants[-1].name}", '\tbool "under a member"', f"\tdepends on {member.name}"]
            lines += [f"if {self.expression(known)}", *entry, "endif"] if self.chance(0.1) else entry
            lines += ['comment "in a choice"'] if self.chance(0.05) else []
        self.symbols += new_members + dependants
        self.defined_once.update(members + dependants)
        return [*lines, "endchoice"]

    def entry(self, depth: int) -> list[str]:
        roll, known = self.dice.random(), list(self.symbols)
        if roll < 0.12:
            return self.choice(depth)
        if roll < 0.17:
            return [f'comment "note {self.names}"', *self.depends(known, 0.8)]
        if roll < 0.25 and depth == 0:
            return self.second_definition()
        if roll < 0.35 and depth == 0 and self.language.transitional:
            return self.renamed()
        if roll < 0.85 or depth == 3:
            return self.config()
        if self.chance(0.5):
            opening, closing = [f"if {self.expression(known)}"], "endif"
        else:
            # The classic grammar wants `visible if` before `depends on`.
            visibility = [f"\tvisible if {self.expression(known)}"] if self.chance(0.3) else []
            opening, closing = [f'menu "menu {self.names}"', *visibility, *self.depends(known, 0.4)], "endmenu"
        return [*opening, *(line for _ in range(self.dice.randint(0, 4)) for line in self.entry(depth + 1)), closing]

    def tree(self) -> str:
        has_modules = self.chance(0.85)
        self.symbols.append(Symbol("MODULES" if has_modules else "FIRST", "bool"))
        first = [f"config {self.symbols[0].name}", '\tbool "first"', "\tdefault y"]
        first += [f"\t{self.language.modules_line}"] if has_modules else []
        parts = [self.entry(0) for _ in range(self.dice.randint(3, 14))]
        while self.promised and self.chance(0.9):
            parts.append(self.config())
        if self.chance(0.4):
            self.dice.shuffle(parts)
        return "".join(f"{line}\n" for part in [['mainmenu "Random"'], first, *parts] for line in part)

    def setting(self, symbol: Symbol) -> str:
        values = {"bool": "yyn", "tristate": "ymn"}.get(symbol.kind)
        value = self.dice.choice(values) if values else self.constant(symbol.kind)
        if symbol.name == "MODULES" and self.chance(0.7):
            value = "y"
        return f"# CONFIG_{symbol.name} is not set\n" if value == "n" else f"CONFIG_{symbol.name}={value}\n"

    def dot_config(self) -> str:
        share = self.dice.choice([0.3, 0.7, 1.0])
        lines = [self.setting(symbol) for symbol in self.symbols for odds in (share, 0.08) if self.chance(odds)]
        if self.chance(0.4):
            self.dice.shuffle(lines)
        return "".join(lines)
