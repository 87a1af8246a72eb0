from feh._files.tables import parse_table, read_text


def read_table(path, columns, *, encoding=None, **options):
    return parse_table(read_text(path, encoding), str(path), columns, **options)
