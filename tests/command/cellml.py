"""Writes small CellML files."""
import ast

OPERATORS = {ast.Add: "plus", ast.Sub: "minus", ast.Mult: "times", ast.Div: "divide",
             ast.Pow: "power", ast.USub: "minus", ast.Lt: "lt", ast.Gt: "gt"}
UNITS = {"ms": [("second", "milli", 1)], "mV": [("volt", "milli", 1)],
         "pA": [("ampere", "pico", 1)], "pF": [("farad", "-12", 1)], "nS": [("siemens", "nano", 1)],
         "nF": [("farad", "nano", 1)], "uA_cm2": [("ampere", "micro", 1), ("metre", "centi", -2)],
         "uF_cm2": [("farad", "micro", 1), ("metre", "centi", -2)]}


def mathml(node):
    if isinstance(node, ast.Name):
        return f"<ci>{node.id}</ci>"
    if isinstance(node, ast.Constant):
        return f"<cn>{node.value}</cn>"
    if isinstance(node, ast.IfExp):
        return (f"<piecewise><piece>{mathml(node.body)}{mathml(node.test)}</piece>"
                f"<otherwise>{mathml(node.orelse)}</otherwise></piecewise>")
    if isinstance(node, ast.Call) and node.func.id == "dot":
        return f"<apply><diff/><bvar><ci>time</ci></bvar>{mathml(node.args[0])}</apply>"
    if isinstance(node, ast.Call):
        name, operands = node.func.id, node.args
    elif isinstance(node, ast.Compare):
        name, operands = OPERATORS[type(node.ops[0])], [node.left, *node.comparators]
    else:
        name = OPERATORS[type(node.op)]
        operands = [node.operand] if isinstance(node, ast.UnaryOp) else [node.left, node.right]
    return f"<apply><{name}/>{''.join(map(mathml, operands))}</apply>"


def component(name, variables, *equations):
    """`variables` is "name unit [value], ..."; an equation is two Python expressions round "="."""
    text = f'<component name="{name}">\n'
    for variable, unit, *value in map(str.split, variables.split(",")):
        initial = f' initial_value="{value[0]}"' if value else ""
        text += f'<variable name="{variable}" units="{unit}"{initial}/>\n'
    text += '<math xmlns="http://www.w3.org/1998/Math/MathML">\n'
    for equation in equations:
        sides = [mathml(ast.parse(side.strip(), mode="eval").body) for side in equation.split("=")]
        text += f"<apply><eq/>{''.join(sides)}</apply>\n"
    return text + "</math></component>\n"


def connection(version, first, second, *names):
    pair = f'component_1="{first}" component_2="{second}"'
    start = f"<connection {pair}>" if version == "2.0" else f"<connection><map_components {pair}/>"
    maps = [f'<map_variables variable_1="{name}" variable_2="{name}"/>' for name in names]
    return start + "".join(maps) + "</connection>\n"


def encapsulation(version, parent, child):
    tree = (f'<component_ref component="{parent}">'
            f'<component_ref component="{child}"/></component_ref>')
    return (f"<encapsulation>{tree}</encapsulation>" if version == "2.0" else
            f'<group><relationship_ref relationship="encapsulation"/>{tree}</group>')


def model(version, *parts, units=True):
    defined = "".join(
        f'<units name="{name}">' + "".join(
            f'<unit units="{base}" prefix="{prefix}" exponent="{power}"/>'
            for base, prefix, power in terms) + "</units>\n" for name, terms in UNITS.items())
    return (f'<?xml version="1.0"?>\n<model name="test" xmlns:xlink="http://www.w3.org/1999/xlink" '
            f'xmlns="http://www.cellml.org/cellml/{version}#">\n'
            f'{defined * units}{"".join(parts)}</model>\n')
