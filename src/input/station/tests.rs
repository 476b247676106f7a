use super::Station;

const SAMPLES: [&str; 4] = [
    "#YY  MM DD hh mm WSPD  WVHT   DPD\n#yr  mo dy hr mn m/s m sec\n\
     2019 08 01 00 10  1.7  1.07  8.30\n2019 08 01 01 10 99.0    MM  8.30\n",
    "-BEGIN HEADER-\nin LST\nLocation: Latitude 13.5 Longitude -91.5\n\
     ALLSKY_SFC_SW_DWN (Wh/m^2)\n-END HEADER-\nYEAR,MO,DY,HR,ALLSKY_SFC_SW_DWN\n\
     2021,1,1,11,800\n2021,1,1,12,-999\n",
    "PARAMETER,YEAR,JAN,FEB,MAR,APR,MAY,JUN,JUL,AUG,SEP,OCT,NOV,DEC,ANN\n\
     WS50M,2021,1,2,3,4,5,6,7,8,9,1,2,3,4\n",
    "valid_time,swh,mwp,tp,latitude,longitude\n2021-01-01 00:00:00,2,9,0,13.5,-91.5\n",
];

#[test]
fn no_cut_or_changed_file_of_a_provider_causes_a_panic() {
    for sample in SAMPLES {
        for index in 0..sample.len() {
            let (before, after) = sample.split_at(index);
            Station::parse_every_way(before);
            for stray in ["\n", "9e99", "é"] {
                Station::parse_every_way(&format!("{before}{stray}{}", &after[1..]));
            }
        }
    }
}
