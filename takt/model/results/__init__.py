"""What the searches find, as plain records. `takt.api.results` adds the methods that give text, pictures and files."""
