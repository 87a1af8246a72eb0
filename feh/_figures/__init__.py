"""The figures of the article, and those that the commands draw. Only `markets` is free of Matplotlib."""
