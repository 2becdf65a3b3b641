"""From a request to one list: what is to be judged, what is set aside, and what cannot be checked."""
