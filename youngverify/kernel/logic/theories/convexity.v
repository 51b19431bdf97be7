(** * Convexity
    Convex functions, their tangents and their subgradients. It needs Base and Bregman. *)

Definition prepend {n} (a : R) (u : vec n) : vec (Datatypes.S n) := fun i => Fin.caseS' i (fun _ => R) a u.
Ltac head_and_tail :=
  let i := fresh in apply functional_extensionality; intro i; apply (Fin.caseS' i); intros;
  unfold vadd, scale, origin; simpl.

(* Hahn and Banach's theorem for the epigraph E, one coordinate at a time. *)
Lemma supported {n} (E : vec n -> R -> Prop) :
  (forall u r v s t, E u r -> E v s -> 0 <= t <= 1 -> E (t * u + (1 - t) * v)%V (t * r + (1 - t) * s)) ->
  (forall d, exists t r, 0 < t /\ E (t * d)%V r) -> (forall r, E 0%V r -> 0 <= r) ->
  exists s, forall u r, E u r -> dot u s <= r.
Proof.
  induction n; intros Convex Around Above.
  - exists 0%V. intros u r H. apply Above. replace (@origin 0) with u; [exact H|].
    apply functional_extensionality. intro i. inversion i.
  - set (F a u r := E (prepend a u) r).
    assert (Mix : forall a u r b v s t, F a u r -> F b v s -> 0 <= t <= 1 ->
      F (t * a + (1 - t) * b) (t * u + (1 - t) * v)%V (t * r + (1 - t) * s)).
    { intros a u r b v s t H K Ht. generalize (Convex _ _ _ _ t H K Ht). unfold F.
      replace (t * prepend a u + _)%V with (prepend (t * a + (1 - t) * b) (t * u + (1 - t) * v)); [trivial|].
      head_and_tail; reflexivity. }
    assert (Ray : forall a d, exists t r, 0 < t /\ F (t * a) (t * d)%V r).
    { intros a d. destruct (Around (prepend a d)) as (t & r & Ht & H). exists t, r. split; [exact Ht|]. unfold F.
      replace (prepend (t * a) (t * d)) with (t * prepend a d)%V; [exact H|]. head_and_tail; reflexivity. }
    destruct (IHn (F 0)) as [s Hs].
    { intros u r v s t H K Ht. replace 0 with (t * 0 + (1 - t) * 0) by ring. auto. }
    { intro d. destruct (Ray 0 d) as (t & r & H). rewrite Rmult_0_r in H. eauto. }
    { intros r H. apply Above. replace (@origin (Datatypes.S n)) with (@prepend n 0 0); [exact H|].
      head_and_tail; reflexivity. }
    set (Left c := exists a u r, a < 0 /\ F a u r /\ a * c = r - dot u s).
    assert (Bound : forall b v q, 0 < b -> F b v q -> is_upper_bound Left ((q - dot v s) / b)).
    { intros b v q Hb K c (a & u & r & Ha & H & Hc). set (t := b / (b - a)).
      assert (Et : t * (b - a) = b) by (unfold t; field; lra). assert (Ht : 0 < t < 1) by nra.
      assert (Ea : t * a + (1 - t) * b = 0) by lra.
      assert (M : F 0 (t * u + (1 - t) * v)%V (t * r + (1 - t) * q)) by (rewrite <- Ea; apply Mix; auto; lra).
      generalize (Hs _ _ M). bilinear. set (e := (q - dot v s) / b).
      replace q with (b * e + dot v s) by (unfold e; field; lra). replace r with (a * c + dot u s) by lra.
      intro L. assert (0 < (1 - t) * b) by nra. assert (c * (t * a + (1 - t) * b) = 0) by (rewrite Ea; ring).
      apply (Rmult_le_reg_l ((1 - t) * b)); lra. }
    destruct (completeness Left) as (c & Upper & Least).
    { destruct (Ray 1 0%V) as (t & r & Ht & H). eexists. refine (Bound _ _ _ _ H). lra. }
    { destruct (Ray (-1) 0%V) as (t & r & Ht & H). exists ((r - dot (t * 0) s) / (t * -1)), (t * -1), (t * 0)%V, r.
      repeat split; [lra|exact H|field; lra]. }
    exists (prepend c s). intros w r H. set (a := w Fin.F1). set (u := (fun i => w (Fin.FS i)) : vec n).
    assert (K : F a u r) by (unfold F; replace (prepend a u) with w; [exact H|head_and_tail; reflexivity]).
    change (a * c + dot u s <= r). destruct (Req_dec a 0) as [Ha|Ha].
    + rewrite Ha in *. generalize (Hs _ _ K). lra.
    + assert (Ec : a * ((r - dot u s) / a) = r - dot u s) by (field; exact Ha). destruct (Rlt_dec a 0) as [Hn|Hp].
      * assert ((r - dot u s) / a <= c) by (apply Upper; exists a, u, r; auto). nra.
      * assert (c <= (r - dot u s) / a) by (apply Least, Bound; [lra|exact K]). nra.
Qed.

Section Convexity.
Context {setting : Setting}.
Implicit Types x y u s : vector.

Lemma gradient_zero : gradient (fun _ => 0) (fun _ => 0%V).
Proof. intros x d _. bilinear. apply derivable_pt_lim_const. Qed.
Lemma gradient_add c {f g F G} :
  gradient f g -> gradient F G -> gradient (fun x => c * f x + F x) (fun x => (c * g x + G x)%V).
Proof.
  intros Hf HF x d H. bilinear.
  exact (derivable_pt_lim_plus _ _ _ _ _ (derivable_pt_lim_scal _ c _ _ (Hf x d H)) (HF x d H)).
Qed.

Lemma same_convex {f g} : convex f -> (forall x, g x = f x) -> convex g.
Proof. intros H E. rewrite (functional_extensionality _ _ E). exact H. Qed.
Lemma same_subgradient {s r f g x y} :
  subgradient s f x -> r = s -> (forall x, g x = f x) -> y = x -> subgradient r g y.
Proof. intros H -> E ->. rewrite (functional_extensionality _ _ E). exact H. Qed.

Lemma subgradient_rule s f x y : subgradient s f y -> inside x -> f x >= f y + dot (x - y) s.
Proof. intros H Hx. apply Rle_ge, H, Hx. Qed.
Lemma subgradient_multiple_rule s f x t : subgradient s f x -> t >= 0 -> subgradient (t * s) (fun v => t * f v) x.
Proof. intros Hf Ht y Hy. generalize (Hf y Hy). bilinear. nra. Qed.
Lemma subgradient_sum_rule s f r g x t :
  subgradient s f x -> subgradient r g x -> t >= 0 -> subgradient (s + t * r) (fun v => f v + t * g v) x.
Proof. intros Hf Hg Ht y Hy. generalize (Hf y Hy) (Hg y Hy). bilinear. nra. Qed.

Lemma tangent_of_sum_rule s f df g x y :
  subgradient s g y -> gradient f df -> convex (fun v => g v + f v) -> inside x -> inside y ->
  f x + g x >= f y + g y + dot (x - y) (df y + s).
Proof.
  intros Hg Hf Convex Hx Hy. rewrite dot_add_r.
  enough (dot (x - y) (df y) <= f x + g x - f y - g y - dot (x - y) s) by lra.
  apply (slope_below _ _ _ 1 (Hf y (x - y)%V Hy)); [lra|].
  intros t Ht. rewrite no_step. replace (y + t * (x - y))%V with (t * x + (1 - t) * y)%V by (coordinates; ring).
  assert (K : 0 <= t <= 1) by lra. generalize (Convex x y t Hx Hy K) (Hg _ (inside_between x y t Hx Hy K)).
  bilinear. lra.
Qed.
Lemma tangent_rule f df x y : gradient f df -> convex f -> inside x -> inside y -> f x >= f y + dot (x - y) (df y).
Proof.
  intros Hf Convex Hx Hy. assert (Flat : subgradient 0 (fun _ => 0) y) by (intros u _; bilinear; lra).
  generalize (tangent_of_sum_rule _ _ _ _ x y Flat Hf (same_convex Convex (fun v => Rplus_0_l _)) Hx Hy). bilinear. lra.
Qed.

Lemma subgradient_exists_rule f y : convex f -> inside y -> exists s, subgradient s f y.
Proof.
  intros Hf Hy. destruct (supported (fun u r => inside (y + u) /\ f (y + u)%V - f y <= r)) as [s Hs].
  - intros u r v q t [Hu Hr] [Hv Hq] Ht.
    replace (y + (t * u + (1 - t) * v))%V with (t * (y + u) + (1 - t) * (y + v))%V by (coordinates; ring).
    split; [apply inside_between; assumption|]. generalize (Hf _ _ t Hu Hv Ht). nra.
  - intro d. destruct (inside_near y d Hy) as (e & He & H). exists (e / 2). eexists.
    split; [lra|split; [apply H; lra|apply Rle_refl]].
  - intros r [_ H]. replace (y + 0)%V with y in H by (coordinates; ring). lra.
  - exists s. intros x Hx. specialize (Hs (x - y)%V (f x - f y)). cbv beta in Hs.
    replace (y + (x - y))%V with x in Hs by (coordinates; ring). generalize (Hs (conj Hx (Rle_refl _))). lra.
Qed.

End Convexity.
