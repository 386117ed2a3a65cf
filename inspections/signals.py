from django.dispatch import Signal

#: Sent inside the transaction, with the `project` of which its members may have to be told something.
structure_changed = Signal()
#: Sent inside the transaction, with the `pack` that a worker is to make.
pack_requested = Signal()
