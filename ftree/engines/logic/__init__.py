"""From the analyst's model to a numbered Boolean graph, simplified, split and ordered."""
