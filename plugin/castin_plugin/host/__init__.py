"""What every CAD host needs besides the client, and no host's own code.

`session` keeps `results` in step with the edits of an `ifc_model`. `scene` says what to draw, `details` what
to write, and `fixes` what a suggestion changes in the file. A `proposal` finds new anchors, `preview` shows
them, and `difference` puts them into the file.
"""
