"""A unified-planning engine. Importing this package registers it as "lightning-sketch"."""

from unified_planning.environment import Environment, get_environment

from lightning_sketch.engine.planner import NAME, LightningSketch

__all__ = ["NAME", "LightningSketch", "register"]


def register(environment: Environment | None = None) -> None:
    """Make the engine known by name.

    It is never picked by default, as that would change what a program gets that only imports it.
    """
    factory = get_environment(environment).factory
    if NAME not in factory.engines:
        factory.add_engine(NAME, __name__, LightningSketch.__name__)
        factory.preference_list = [name for name in factory.preference_list if name != NAME]


register()
