-- The projected systems of the supported methods: code, geographic system, method,
-- whether the northing comes first, area of use, and roughly the prime meridian.
SELECT p.code, geodetic_crs_code, method_code, x.name IN ('Northing', 'Southing'),
  south_lat, north_lat, west_lon, east_lon + 360 * (east_lon < west_lon), m.longitude
FROM projected_crs p
JOIN conversion c ON c.auth_name = conversion_auth_name AND c.code = conversion_code
JOIN axis x ON x.coordinate_system_auth_name = 'EPSG' AND x.coordinate_system_code = p.coordinate_system_code
  AND coordinate_system_order = 1
JOIN geodetic_crs g ON g.auth_name = 'EPSG' AND g.code = geodetic_crs_code
JOIN geodetic_datum d ON d.auth_name = 'EPSG' AND d.code = datum_code
JOIN prime_meridian m ON m.auth_name = 'EPSG' AND m.code = prime_meridian_code
JOIN usage ON object_table_name = 'projected_crs' AND object_auth_name = 'EPSG' AND object_code = p.code
JOIN extent ON extent.auth_name = extent_auth_name AND extent.code = extent_code
WHERE p.auth_name = 'EPSG' AND south_lat IS NOT NULL
  AND p.code != 3752 -- withdrawn: its method has no such origin
  AND p.code NOT IN (3973, 3974, 9311) -- PROJ 9.1 ignores that their method is spherical
  AND method_code IN (9807, 9808, 9801, 9802, 9822, 9820, 1027, 9804, 9805, 1024, 9809, 9810, 9829, 9812, 9815)
GROUP BY p.code ORDER BY p.code + 0;
