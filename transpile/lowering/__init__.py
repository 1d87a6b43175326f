"""From the IR and its facts to Python's `ast`: what the forms build with.

Nothing is inferred here. `emitter` collects statements and sends each node to its form,
`references` spells variables, `functions` and `module` wrap bodies up. This layer imports
`analysis` and `ir`, and is imported by `forms`, which fills the tables in `dispatch`.
"""
