"""The benchmark's ratios as an SVG bar chart."""

LEFT, TOP, ROW, WIDTH = 110, 44, 26, 520
COLOURS = ("#2b6cb0", "#a0aec0")


def bar_chart(ratios):
    """`ratios` has, for each workload, the generated code's and maybe the twin's."""
    scale = WIDTH / max(1.0, *(ratio for pair in ratios.values() for ratio in pair))
    bottom = TOP + ROW * len(ratios)
    shapes = [
        '<rect width="100%" height="100%" fill="white"/>',
        f'<text x="{LEFT}" y="16">Time as a multiple of tclsh\'s:'
        f' <tspan fill="{COLOURS[0]}">generated code</tspan>,'
        ' <tspan fill="#718096">idiomatic Python</tspan></text>',
        f'<path d="M{LEFT + scale:.0f} {TOP - 6}V{bottom}" stroke="#c53030"/>',
        f'<text x="{LEFT + scale:.0f}" y="{TOP - 10}" text-anchor="middle">tclsh</text>',
    ]
    for row, (name, pair) in enumerate(ratios.items()):
        y = TOP + ROW * row
        shapes.append(
            f'<text x="{LEFT - 8}" y="{y + 13}" text-anchor="end">{name}</text>'
        )
        for bar, ratio in enumerate(pair):
            size = f'width="{ratio * scale:.0f}" height="{12 - 5 * bar}"'
            shapes.append(
                f'<rect x="{LEFT}" y="{y + 13 * bar}" {size} fill="{COLOURS[bar]}"/>'
            )
        shapes.append(
            f'<text x="{LEFT + pair[0] * scale + 4:.0f}" y="{y + 11}">{pair[0]:.2f}</text>'
        )
    opening = (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{LEFT + WIDTH + 50}"'
        f' height="{bottom + 8}" font-family="sans-serif" font-size="12">'
    )
    return "\n".join([opening, *shapes, "</svg>\n"])
