package table

// Axes are the names that go together for x and y.
type Axes struct{ X, Y []string }

// GridAxes returns the usual names of eastings and northings, the surest first.
func GridAxes() []Axes {
	return []Axes{
		{[]string{"easting", "east", "eastings", "rechtswert"}, []string{"northing", "north", "northings", "hochwert"}},
		{
			[]string{"x", "point_x", "x_coord", "coord_x", "x_coordinate", "utm_x", "x_utm", "pos_x"},
			[]string{"y", "point_y", "y_coord", "coord_y", "y_coordinate", "utm_y", "y_utm", "pos_y"},
		},
		{[]string{"e", "utm_e", "utm_easting"}, []string{"n", "utm_n", "utm_northing"}},
	}
}

// LonLatAxes returns the usual names of longitude and latitude.
func LonLatAxes() Axes {
	return Axes{
		[]string{"lon", "longitude", "long", "lng", "decimal_longitude", "longitud"},
		[]string{"lat", "latitude", "decimal_latitude", "latitud"},
	}
}
