"""The words under which offices keep each kind of column.

A phrase is written without its spaces, accents, units and fillers. Of two columns in one role, the one whose
phrase stands before an earlier bar is preferred.
"""

from ilish import TABLES
from ilish._contract import literature
from ilish_warehouse.reading._units import words_of

_PHRASES = {
    "stock": """stock | scientific sci latin taxon taxa binomial genusspecies speciesscientific
        scientificspecies speciessci specieslatin asfisspeciesscientific scientifique cientifico ilmiah
        বৈজ্ঞানিক | species specie spp sp asfisspecies espece especes especie especies spesies jenis
        jenisikan speciesgroup speciescaught প্রজাতি প্রজাতির""",
    "english_name": "english common speciescommon commonspecies vernacular commun comun | fish ikan মাছ মাছের",
    "local_name": "local bangla bengali স্থানীয়",
    "code": """code faocode 3acode alpha3code 3alphacode asfisspecies3alphacode speciesalpha3code
        speciescode spcode sppcode stockcode stockid speciescd | speciesid asfisspeciescode""",
    "date": """date | samplingdate sampledate landingdate tripdate catchdate capturedate surveydate
        fishingdate collectiondate eventdate hauldate datesampled datelanded datecaught datecollected
        datetime obsdate observationdate interviewdate yearmonth yearmonthday fecha tanggal tgl datum
        tarehe তারিখ | returndate arrivaldate period | today | submissiondate submissiontime""",
    "year": """year yr | fiscalyear financialyear fy calendaryear years yy yyyy annee ano anio tahun
        jahr সাল বছর অর্থবছর | landingyear fishingyear sampleyear surveyyear catchyear""",
    "month": """month mon mo mth months mois mes bulan monat monthno monthnumber মাস
        | samplingmonth landingmonth""",
    "day": "day dd jour dia hari daymonth দিন",
    "quarter": "quarter qtr trimestre trimester",
    "gear": """gear | geartype fishinggear gearused engin arte artepesca alattangkap সরঞ্জাম জাল |
        gearcode fishingmethod nettype geargroup metier""",
    "fleet": "fleet flota flotte flt fltsvy fleets",
    "area": "area | fishingarea fishingground ground zone zona fishingzone এলাকা",
    "site": """site landingsite landingcentre landingcenter landingplace landingstation landingport
        landingpoint samplingsite samplesite samplinglocation samplingstation sitecode siteid | port
        harbour harbor beach jetty ghat market location locality place station village lieu sitio puerto
        lokasi ঘাট স্থান""",
    "detail": """detail district division region province state county upazila thana subdistrict
        municipality island country nation flagstate territory fishingentity entity eez subarea
        subdivision subregion waters water waterbody watertype river lake reservoir estuary coast
        habitat environment sector subsector fishingsector fishery fisherytype fisheries catchtype
        reportingstatus endusetype enduse season seas week fortnight half mode fishingmode grade
        sizegrade marketcategory vesseltype boattype vesselclass craft crafttype faomajorfishingarea
        faofishingarea faoarea majorfishingarea fishingareacode areacode detailedproductionsource
        productionsource inlandmarine governorate prefecture department commune kabupaten provinsi
        wilayah distrito provincia pays pais secteur জেলা বিভাগ উপজেলা জলাশয় খাত""",
    "sex": "sex gender sexe sexo লিঙ্গ",
    "sample": "sample sampleid sampleno samplenumber samplecode",
    "length": """length | len lengths size lengthclass sizeclass lengthgroup sizegroup lengthrange
        sizerange lengthinterval lengthbin sizebin lengthcategory lngtclass lngtclas bodylength
        measuredlength lgth lng l longueur taille talla tallas longitud comprimento panjang panjangikan
        ukuran lange দৈর্ঘ্য carapacewidth mantlelength shelllength discwidth cw dml ljfl | class""",
    "upper": """upper upperlimit upperedge upperbound upperlength lengthupper lengthto classhigh
        classupper binupper upperclasslimit lupper to | maxlength lengthmax lmax lhigh classend high max""",
    "bin": "bin binwidth binsize classwidth classinterval classsize intervalwidth | interval",
    "count": """count | counts frequency frequencies freq nofish numberfish nfish numfish fishcount
        countfish catchno catchnumber numbercaught numbermeasured nomeasured numberatlength hlnoatlngt
        individuals numberindividuals noindividuals specimens numberspecimens nospecimens tally
        abundance effectif frequence frecuencia frequencia frekuensi jumlahikan relativefrequency
        lengthfrequency সংখ্যা | number numbers n no nos nr num nb nombre numero jumlah""",
    "tally": """male males female females unsexed juvenile juveniles immature undetermined machos
        hembras jantan betina""",
    "sample_size": "samplesize nsamp nsamps nsamples totalmeasured totaln ntotal inputn totalsampled",
    "weight": """weight | wt wgt wght w weights bodyweight totalweight fishweight wetweight liveweight
        wholeweight roundweight roundwt individualweight bodymass mass tw bw poids peso berat gewicht
        ওজন""",
    "catch": """catch | catches totalcatch totalcatches catchweight catchwt weightcaught annualcatch
        nominalcatch catchquantity catchamount ct capture captures captura capturas prises tangkapan
        hasiltangkapan আহরণ | landings landing landed totallandings landedweight weightlanded
        landedcatch landedwt landedwtround production totalproduction harvest yield removals desembarque
        desembarques debarquements produksi উৎপাদন | quantity qty quantite cantidad amount volume
        পরিমাণ""",
    "effort": """effort | fishingeffort hoursfished fishinghours daysfished fishingdays fishingtime
        timefished hoursfishing daysatsea seadays tripduration tripdays duration esfuerzo upaya | hours
        hrs days boatdays vesseldays fisherdays trips notrips numbertrips""",
    "cpue": """cpue lpue catchrate catchperuniteffort standardisedcpue standardizedcpue nominalcpue
        abundanceindex biomassindex surveyindex cpueindex relativeabundance""",
    "trip": """trip | tripid tripno tripnumber tripcode permanenttripid landingid interviewid
        interviewno formno | parentindex parentkey""",
    "vessel": """vessel | vesselid vesselno vesselcode boat boatid boatno boatcode boatnumber
        vesselnumber canoe registration regno kapal navire barco embarcacion নৌকা | fisher fisherid
        fisherman skipper captain""",
    "haul": "haul | haulid haulno haulnumber tow towid towno townumber",
    "stratum": "stratum strata",
    "survey": "survey | cruise",
    "swept": "swept sweptarea areaswept",
    "index": "index series indexseries indice",
    "label": "label",
    "value": "value | obs indexvalue obsvalue observation estimate valor valeur",
    "cv": "cv | selog logse sdlog logsd",
    "unit": "unit units measure uom unitmeasure catchunit weightunit lengthunit unite unidad satuan একক",
    "flag": "flag symbol status obsstatus s",
    "serial": """serial serialno serialnumber sl slno sn sno srno id fishid fishno specimen specimenid
        specimenno record recordid recordno row rowid indiv individual uuid key instanceid tag
        ক্রমিক""",
    "length_type": "lengthtype measuretype measurementtype measuretypecode lengthmeasure",
    "total": "total totals grandtotal sum all মোট সর্বমোট | average mean avg",
    "linf": "linf loo linfinity asymptoticlength",
    "growth_k": "growthk k vbk kvb vbgfk growthcoefficient growthrate growthconstant",
    "t0": "t0 tzero",
    "m": "m naturalmortality naturalmortalitym natm",
    "m_k": "mk moverk mkratio",
    "l50": "l50 lm50 l50maturity lmat50 | lm lmat m50 lengthatmaturity lengthatfirstmaturity sizeatmaturity",
    "l95": "l95 lm95 l95maturity lmat95 m95",
    "lw_a": "lwa wa alw lwra",
    "lw_b": "lwb wb blw lwrb",
    "max_age": "maxage tmax amax maximumage longevity lifespan",
    "age_maturity": "agematurity ageatmaturity tm tmat amat a50",
    "source": "source | reference references",
    "shape": "shape selectivity selectivityshape",
}
WEAK_COUNT = 2  # the rank of words such as "Number", which also head serial numbers


def _set(words: str) -> frozenset[str]:
    return frozenset(words_of(words))


MIDPOINTS = _set(
    """midlengths midlength midpoint midpoints lengthmidpoint classmidpoint midclass midvalue mid lengthmid
    classmid meanlength ml lengthclass marcaclase"""
)
LOWER_EDGES = _set(
    """lower loweredge lowerlimit lowerbound lowerlength lengthlower lengthfrom classlow classlower binlower
    lowerclasslimit llower llb from"""
)
LOWER_WITH_UPPER = ("minlength", "lengthmin", "lmin", "llow", "low", "min", "classstart")
FILLERS = _set("of the in de del du la name names nom nombre nama নাম")
LENGTH_TYPES = {
    **dict.fromkeys(("total", "tl", "lt", "totale", "মোট"), "total"),
    **dict.fromkeys(("fork", "fl", "fourche", "horquilla", "furcal"), "fork"),
    **dict.fromkeys(("standard", "std", "sl", "ls", "estandar"), "standard"),
    **dict.fromkeys(("carapace", "cl"), "carapace"),
}


# With one of these beside it, a column describes a quantity and is not that quantity.
STATISTICS = _set("cv se sd std stdev ci var error min max lower upper low high lcl ucl mean avg average")
CATCH_WORDS = _set("catch catches landings landing landed production harvest capture caught")
NOT_CATCH = _set(
    """effort cpue lpue rate index price value revenue cost tac quota biomass ssb cv se sd days hours
    trips hooks fishers fishermen crew temperature temp rainfall share change growth export exports import
    imports recruitment number"""
)
REMARKS = _set(
    "note notes remark remarks comment comments version revision revised entered entry checked "
    "updated update run"
)
FLEET_SIZE = _set("boats vessels canoes")  # alone, these count a fleet's boats and do not name it
NOT_COUNTS = _set(
    """age depth lat latitude lon long longitude temp temperature salinity weight wt mass gonad liver
    girth width height mesh maturity stage mat id code tag time hour hours day days week month year yr
    price value effort crew soak speed station haul tow set trip boat vessel sample index version part gsi
    condition k length len otolith ring rings eggs fecundity precision altitude oxygen ph distance
    duration line page batch
    observer recorder cage net quadrat transect replicate cruise grid vessel"""
)

PHRASES: dict[str, tuple[str, int]] = {
    phrase if phrase.isascii() else "".join(words_of(phrase)): (role, rank)
    for role, text in _PHRASES.items()
    for rank, tier in enumerate(text.split("|"))
    for phrase in tier.split()
}
PHRASES |= dict.fromkeys((*MIDPOINTS, *LOWER_EDGES), ("length", 1))
PHRASES |= dict.fromkeys(LOWER_WITH_UPPER, ("lower", 0))
# The others have a reader of their own, and their headers mean nothing here.
PLANNED = [table for name, table in TABLES.items() if name not in {own.name for own in literature.TABLES}]
# The tables' other columns are known by their own names alone.
_UNIT_ENDINGS = ("_cm", "_t", "_kg", "_g", "_km2")
for _name in sorted({name for table in PLANNED for name in table.names}):
    if not _name.endswith(_UNIT_ENDINGS) and not _name.startswith("boats"):  # see _fleets
        PHRASES.setdefault(_name.replace("_", ""), (_name, 0))

# The roles that may fill a table's column, best first. Any other column takes the role of its own name.
_NAMES = ("stock", "english_name", "local_name", "code")
ACCEPTS = {
    "stock": _NAMES,
    "species": _NAMES,
    "catch_t": ("catch", "weight"),
    "catch_kg": ("catch", "weight"),
    "length_cm": ("length",),
    "bin_cm": ("bin",),
    "weight_g": ("weight",),
    "gear": ("gear", "fleet"),
    "area": ("area", "site"),
    "value": ("value", "cpue"),
    "index": ("index", "label", "survey", "fleet", "gear"),
    "swept_km2": ("swept",),
    "area_km2": ("extent",),
    "linf_cm": ("linf",),
    "l50_cm": ("l50",),
    "l95_cm": ("l95",),
    "lw_a": ("lw_a", "a"),
    "lw_b": ("lw_b", "b"),
}
PHRASES |= {"extent": ("extent", 0), "stratumarea": ("extent", 0)}
# What splits a year's catch, or tells apart the samples of one day and gear.
PARTS = ("detail", "site", "area", "gear", "vessel", "trip", "haul", "stratum", "sex", "quarter")
