"""The page of `glvar explore`: a thin front end on the public calls, served by Bokeh."""
