"""The errors that camocr raises on purpose. Each is also the fitting built-in."""


class CamocrError(Exception):
    """Base of every error that camocr raises on purpose."""


class ImageError(CamocrError, ValueError):
    """An image is empty, damaged, too large or of the wrong shape."""


class OptionError(CamocrError, ValueError):
    """An option or argument has a value that camocr cannot use."""


class FormatError(CamocrError, ValueError):
    """A model, result, lexicon or truth file is damaged or comes from a newer release."""


class InputTypeError(CamocrError, TypeError):
    """An argument has the wrong type, or an option does not exist."""


class MissingFileError(CamocrError, FileNotFoundError):
    """A named file or folder does not exist."""


class FileAccessError(CamocrError, OSError):
    """A file cannot be read or written."""


class MissingDependencyError(CamocrError, ImportError):
    """An optional package that this job needs is not installed."""


class TimeLimitError(CamocrError, TimeoutError):
    """An image took longer than the Reader's timeout."""
