"""The `garrhc` command. Qt is imported only when a picture is asked for."""
