from django.dispatch import Signal

# Asks the apps above which of their objects use a template, directly or through another template.
# Sent with ``template`` and ``proposed``: the owner's catalogue as it would be after an edit, or None.
# A receiver returns a list of {"id", "name", "kind_name", "url", "changes"}; with a proposal, ``changes`` lists the
# {"label", "old", "new"} levels that would differ.
find_uses = Signal()
