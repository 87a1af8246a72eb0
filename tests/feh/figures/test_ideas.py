"""The pictures of the manual's first page show what their labels say."""

import feh
from feh._figures import ideas
from feh._figures.markets import ONE_MONTH


def test_one_excursion_hits_the_barrier_and_its_jump_misses():
    full, skipping = ideas.outcome()
    rectangle = feh.below(ideas.BARRIER, ONE_MONTH)
    assert (full.excursions().low <= ideas.BARRIER).sum() == 1
    assert skipping.graph.misses(rectangle)

    left, _ = ideas.excursion().axes
    price = {text.get_text(): text.xy[1] for text in left.texts if hasattr(text, "xy")}
    assert price["low"] == full.low > left.get_ylim()[0]


def test_the_time_stands_still_over_the_shaded_readings():
    path, _ = ideas.outcome()
    top, _ = ideas.clock_jump().axes
    (shade,) = top.patches
    corners = shade.get_patch_transform().transform(shade.get_path().vertices)
    inside = (corners[:, 0].min() < path.x) & (path.x < corners[:, 0].max() - 1e-12)
    assert len(set(path.y[inside])) == 1
    assert path.z[inside].min() == path.low
