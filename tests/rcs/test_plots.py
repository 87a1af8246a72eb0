from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

import rcs
from rcs import Graph, Points, Rectangle, plots

TIME = np.linspace(0, 1, 100_001)
SPIKY = np.sin(9 * TIME) + 3 * (TIME[54_321] == TIME)


@pytest.fixture
def ax():
    return FigureCanvasAgg(Figure(figsize=(4, 3))).figure.add_subplot()


def inked(ax, *points):
    """Whether anything is drawn within a pixel or two of each (price, time)."""
    ax.set_axis_off()
    ax.figure.canvas.draw()
    image = np.asarray(ax.figure.canvas.buffer_rgba())[::-1]
    pixels = ax.transData.transform(np.array(points)[:, ::-1]).astype(int)
    return [bool((image[y - 2 : y + 3, x - 2 : x + 3] < 255).any()) for x, y in pixels]


@pytest.mark.parametrize(
    ("closed", "joined"),
    [
        (Graph(SPIKY, TIME), True),
        (Points(SPIKY, TIME), False),
        (rcs.Cadlag.steps(SPIKY, TIME).closure, False),
    ],
)
def test_a_long_set_keeps_its_spike_and_its_gaps(ax, closed, joined):
    plots.draw(closed, ax)
    top = SPIKY[54_321], TIME[54_321]
    assert inked(ax, top, (1, top[1]), (1.5, 0.9), (np.sin(1.8), 0.2)) == [True, joined, False, True]


def test_zooming_in_shows_the_detail(ax):
    plots.draw(Graph(np.arange(len(TIME)) % 2, TIME), ax)
    ax.set_xlim(TIME[500], TIME[504])
    assert inked(ax, (1, TIME[501]), (0, TIME[501]), (1, TIME[503])) == [True, False, True]


def test_areas_have_holes_and_unbounded_ones_follow_the_view(ax):
    plots.draw(rcs.from_shapely(shapely.box(0, 0, 3, 3) - shapely.box(1, 1, 2, 2)) | Points(4, 1), ax)
    plots.draw(Rectangle(price=(50, np.inf)), ax, fit=False)
    assert ax.get_ylim()[1] < 5
    assert inked(ax, (0.5, 0.5), (1.5, 1.5), (4, 1), (3.5, 2)) == [True, False, True, False]
    ax.set(xlim=(100, 200), ylim=(0, 100))
    assert inked(ax, (90, 150), (20, 150)) == [True, False]


MIXED = Graph([0, 0], [0, 4]) | Points(1, 2) | Rectangle((2, 4), (0, 4))


def test_an_invisible_set_leaves_no_ink(ax):
    artists = plots.draw(MIXED, ax, visible=False)
    assert inked(ax, (0, 2), (1, 2), (3, 2)) == [False] * 3
    for artist in artists:
        artist.set_visible(True)
    assert inked(ax, (0, 2), (1, 2), (3, 2)) == [True] * 3


def test_a_style_and_its_aliases_reach_lines_points_and_areas(ax):
    line, dots, area = plots.draw(MIXED, ax, c="red", lw=3, alpha=0.5, zorder=7, hatch="/")
    assert (line.get_color(), dots.get_color(), area.get_edgecolor()) == ("red", "red", (1, 0, 0, 0.5))
    assert {(each.get_linewidth(), each.get_zorder()) for each in (line, dots, area)} == {(3, 7)}
    assert area.get_hatch() == "/"
    with pytest.raises(AttributeError, match="got 'colour'"):
        plots.draw(MIXED, ax, colour="red")


def test_a_label_stays_text(ax):
    plots.draw(Points(0, 0), ax, label=r"$\nonsense{$")
    ax.legend()
    ax.figure.canvas.draw()
    assert ax.get_legend().get_texts()[0].get_text() == r"\$\nonsense{\$"


def test_a_sample_is_split_by_its_test_set(ax):
    plots.sample([Graph([5, end], [0, 1]) for end in (4, 5, 6)], ax, Rectangle((0, 4.5), (0, 1)))
    assert ax.get_legend_handles_labels()[1] == ["miss (2)", "hit (1)", "test set"]
    assert ax.get_ylim()[0] > 3


def test_a_coverage_map_has_time_across(ax):
    coverage = rcs.Sample([Points(8.5, 0.1)]).coverage_map(Rectangle((0, 10), (0, 1)), (10, 4))
    plots.coverage(coverage, ax, cmap="binary")
    assert inked(ax, (8.5, 0.1), (1.5, 0.9)) == [True, False]


def test_the_gap_of_a_distance_is_marked(ax):
    gap = plots.distance(Graph([0, 0], [0, 2]), Points(0, [0, 1.5, 2]), ax)[-1]
    assert gap.get_label() == "Hausdorff distance 0.75"
    assert gap.get_xdata()[0] == pytest.approx(0.75)


def test_a_notebook_gets_a_small_picture():
    picture = (Graph(SPIKY, TIME) | Rectangle(price=(-np.inf, -2)) | Points(0, 2))._repr_svg_()
    drawn = [path.get("d") for path in ElementTree.fromstring(picture).iterfind(".//{*}path")]
    assert all(drawn)
    assert len(picture) < 30_000
    assert ",35.0" in drawn[2]  # the spike reaches the top of the data, a twelfth of the way down
    assert rcs.EMPTY._repr_svg_() is None
